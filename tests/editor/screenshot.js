// Makes the README's picture, which `pngquant --nofs 128` then shrinks:
// `SMALTI=target/debug/smalti node tests/editor/screenshot.js docs/playground.png`.

import { launch, serve, settle } from "./playground.js";

const [browser, server] = await Promise.all([launch(), serve()]);
try {
  const page = await browser.newPage({
    viewport: { width: 1400, height: 720 },
    reducedMotion: "reduce",
  });
  await page.goto(server.address);
  await settle(page);
  const press = async (/** @type {string} */ keys) => {
    for (const key of keys.split(" ")) await page.keyboard.press(key);
  };
  await press(`ArrowDown ArrowDown ArrowDown End ${"ArrowLeft ".repeat(12)}Backspace`);
  await press("ArrowUp End ArrowLeft ArrowLeft ArrowLeft ArrowLeft");
  await page.keyboard.type(" + ");
  await press(`ArrowUp End ${"ArrowLeft ".repeat(11)}`.trim());
  await settle(page);
  await page.screenshot({ path: process.argv[2] ?? "playground.png" });
} finally {
  server.stop();
  await browser.close();
}
