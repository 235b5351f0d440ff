// Starts `smalti play` and a headless Chromium, for the tests and for the screenshot.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";

import { chromium } from "playwright-core";

/** The browser is the one that CHROMIUM names, or else the first on the PATH. */
export function launch() {
  const folders = (process.env["PATH"] ?? "").split(delimiter);
  const paths = folders.flatMap((folder) =>
    ["chromium", "chromium-browser"].map((name) => join(folder, name)),
  );
  const executablePath = process.env["CHROMIUM"] ?? paths.find(existsSync);
  if (!executablePath) throw new Error("no chromium is on the PATH; install it, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/**
 * Runs the binary that SMALTI names.
 * @param {string[]} args
 */
export async function serve(...args) {
  const binary = process.env["SMALTI"];
  if (!binary) throw new Error("SMALTI must name the binary");
  const server = spawn(binary, ["play", ...args], { stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(server, "exit").then(() => [null]);
  const [address] = await Promise.race([once(createInterface(server.stdout), "line"), ended]);
  if (!address) throw new Error("smalti play ended before it printed an address");
  return { address: String(address), stop: () => void server.kill() };
}

/**
 * Waits until both editors show their present text.
 * @param {import("playwright-core").Page} page
 */
export async function settle(page) {
  await page.locator("#source .line").first().waitFor();
  await page.locator("[data-busy]").first().waitFor({ state: "detached" });
}
