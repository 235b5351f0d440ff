// The playground in headless Chromium, with real keystrokes.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

import { launch, serve, settle } from "./playground.js";

/** @import { Page } from "playwright-core" */

const [browser, server] = await Promise.all([launch(), serve()]);
const folder = mkdtempSync(join(tmpdir(), "smalti-"));
after(async () => {
  server.stop();
  rmSync(folder, { recursive: true });
  await browser.close();
});

/** A page, and what a user would do and see on it. */
class User {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /** @param {string} label */
  async choose(label) {
    await this.page.selectOption("#examples", { label });
    await this.page.locator("#source textarea").focus();
    await settle(this.page);
  }

  /** Types over the whole text. @param {string} text */
  async start(text) {
    await this.press("Control+a Backspace");
    await this.type(text);
  }

  /** @param {string} text */
  async type(text) {
    await this.page.keyboard.type(text);
    await settle(this.page);
  }

  /** @param {string} keys */
  async press(keys, times = 1) {
    for (const key of `${keys} `.repeat(times).trim().split(" "))
      await this.page.keyboard.press(key);
    await settle(this.page);
  }

  /** Waits until the source is drawn as `expected`, with each hint in braces. @param {string} expected */
  async sees(expected) {
    const read = () =>
      this.page.$$eval("#source .line", (lines) => {
        const show = (/** @type {Element} */ piece) =>
          piece.matches(".hint")
            ? `{${piece.matches(".infix, .transition") ? piece.classList[1] : piece.textContent}}`
            : piece.textContent;
        return lines.map((line) => [...line.children].map(show).join("")).join("\n");
      });
    await eventually(read, expected);
  }

  /** Waits until the elements of `selector` have the texts `expected`.
   * @param {string} selector @param {string[]} expected */
  async finds(selector, expected) {
    const read = async () =>
      (await this.page.locator(selector).allTextContents()).map((text) => text.trim());
    await eventually(read, expected);
  }

  /** @param {string} selector */
  colourOf(selector) {
    return this.page
      .locator(selector)
      .first()
      .evaluate((element) => getComputedStyle(element).getPropertyValue("--sort"));
  }
}

/** @template T @param {() => Promise<T>} read @param {T} expected */
async function eventually(read, expected) {
  for (
    let tries = 0;
    tries < 400 && JSON.stringify(await read()) !== JSON.stringify(expected);
    tries++
  ) {
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
  assert.deepEqual(await read(), expected);
}

/**
 * A test on a new page, which must raise no error and ask no other origin for anything.
 * @param {string} name
 * @param {(user: User) => Promise<void>} body
 * @param {Record<string, string>} files The last is the one that `smalti play` is given.
 */
function scenario(name, body, files = {}) {
  test(name, async () => {
    Object.entries(files).forEach(([file, text]) => writeFileSync(join(folder, file), text));
    const given = Object.keys(files).at(-1);
    const own = given ? await serve(join(folder, given)) : null;
    const [{ address }, page] = [
      own ?? server,
      await browser.newPage({ viewport: { width: 1400, height: 800 } }),
    ];
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on(
      "request",
      (request) => request.url().startsWith(new URL(address).origin) || faults.push(request.url()),
    );
    try {
      await page.goto(address);
      await settle(page);
      await body(new User(page));
      assert.deepEqual(faults, []);
    } finally {
      await page.close();
      own?.stop();
    }
  });
}

scenario("obligations appear as one types, coloured by sort", async (user) => {
  await user.start("2 + ");
  await user.sees("2 + {Exp}");
  await user.type("3");
  await user.sees("2 + 3");
  await user.press("ArrowLeft ArrowLeft Backspace");
  await user.sees("2 {infix} 3");
  await user.start("let ");
  await user.sees("let {Pat}{=}{Exp}{in}{Exp}");
  assert.notEqual(
    await user.colourOf(".hint.operand"),
    await user.colourOf(".hint.operand:text('Exp')"),
  );
  assert.equal(await user.colourOf(".hint.operand"), await user.colourOf("#legend :text('Pat')"));
});

scenario("Tab accepts ghosts, however fast one types", async (user) => {
  await user.start("let x ");
  await user.page.route("**/api/view", (route) => void setTimeout(() => route.continue(), 100));
  await user.press("Tab Space 1 Tab Space x");
  await user.sees("let x = 1 in x");
});

scenario(
  "a deleted delimiter leaves a ghost, which typing it elsewhere or Esc removes",
  async (user) => {
    await user.start("(1 + 2) * 3 - 4");
    await user.press("ArrowLeft", 8);
    await user.press("Backspace");
    await user.sees("(1 + 2{)} * 3 - 4");
    await user.press("ArrowRight", 4);
    await user.type(")");
    await user.sees("(1 + 2 * 3) - 4");
    await user.press("Control+z");
    await user.sees("(1 + 2 * 3{)} - 4");
    await user.start("f(1)");
    await user.press("Backspace");
    await user.sees("f(1{)}");
    await user.press("Escape");
    await user.sees("f(1");
    await user.finds("#source .problems button > span", ["missing )"]);
  },
);

scenario("the tile at the cursor shows its shape, and its term is underlined", async ({ page }) => {
  const user = new User(page);
  await user.start("1 + 2 * -x");
  const shape = async () =>
    /\w+-left \w+-right/.exec((await page.getAttribute(".tile.current", "class")) ?? "")?.[0];
  await eventually(shape, "convex-left convex-right");
  await user.press("ArrowLeft");
  await eventually(shape, "convex-left concave-right");
  await user.press("ArrowLeft ArrowLeft");
  await eventually(shape, "concave-left concave-right");
  const [line, two, x] = await Promise.all(
    [".underline", "#source .mark:text-is('2')", "#source .mark:text-is('x')"].map((selector) =>
      page.locator(selector).evaluate((element) => element.getBoundingClientRect().toJSON()),
    ),
  );
  assert.ok(Math.abs(line.left - two.left) < 2 && Math.abs(line.right - x.right) < 2);
});

scenario("the panes follow the cursor, and clicks move it", async (user) => {
  await user.start("f('😀') + é * 3".replaceAll("'", '"'));
  await user.press("ArrowLeft ArrowLeft");
  await user.finds(".pane .current", ["*", "*", "*", "operator: *"]);
  await user.finds("#cover .term .leaf", ["é", "*", "3"]);
  await user.page.click("#why h2 button");
  await user.page.waitForSelector("#why .pane:has-text('The token is `*`')");
  await user.page.click("#source .mark:text-is('é')");
  await user.finds("#ast .current", ["left: Var é"]);
  await user.page.click("#ast .row:has-text('Apply')");
  await user.type("0");
  await user.sees("0 + é * 3");
});

scenario(
  "the pop-up completes, repairs, and offers the choices of a partial parse",
  async (user) => {
    await user.choose("javascript: Half written");
    await user.start("whi");
    await user.finds(".popup:visible li:first-child", ["while ( … ) …completion"]);
    await user.press("ArrowDown Enter");
    await user.type("x");
    await user.sees("while (x) {Statement}");

    await user.start("f(a, b;");
    await user.press("Control+.");
    await user.finds(".popup:visible [aria-selected=true]", ["Insert ) after f(a, brepair"]);
    await user.press("Enter");
    await user.sees("f(a, b);");

    await user.start("a +");
    await user.finds(".popup:visible .choice span", ["a + …", "a ++", "a += …"]);
    await user.page.click(".popup .choice:has-text('+=')");
    await user.sees("a += {Expr}");
  },
);

scenario("a macro's expansion is linked to its use", async (user) => {
  await user.choose("javascript: Macros");
  await user.page.click("#source .line .mark:text-is('unless')");
  await user.page.locator("#expansion .current:has-text('if (!')").waitFor();
  assert.doesNotMatch((await user.page.textContent("#expansion .pane")) ?? "", /unless|swap|macro/);
});

const LIST = {
  "list.smalti": 'smalti 1;\nlanguage list;\nList = items: Number* by ",";',
  "a.list": "1, 2\r\n",
};
scenario(
  "the definition is live, and a broken one leaves the last good one in use",
  async (user) => {
    await user.finds("#ast .kind", ["List"]);
    await user.page.locator("#definition textarea").focus();
    await user.press("Control+End Home Delete");
    await user.type("M");
    await user.finds("#ast .kind", ["Mist"]);
    await user.press("End");
    await user.type(" Broken = Nowhere;");
    await user.page.locator("#definition .problems :text('Nowhere')").waitFor();
    await user.page.locator("#status.stale").waitFor();
    await user.finds("#ast .kind", ["Mist"]);
  },
  LIST,
);

const MARKUP = `"<img src=x onerror=alert(1)>" <b>; /* </script><script>alert(1)</script> */`;
scenario(
  "source text stays text",
  async (user) => {
    assert.equal(await user.page.locator("main :is(img, b, script), select b").count(), 0);
    assert.equal(await user.page.inputValue("#source textarea"), MARKUP);
    await user.page.locator("#tokens :text('<img src=x')").waitFor();
  },
  { "<b>.js": MARKUP },
);

scenario(
  "a long file is drawn only where it is in sight",
  async (user) => {
    await user.press("Control+End");
    await user.type("g(1");
    await user.page.locator("#source .line[data-number='5001'] .hint.ghost").waitFor();
    assert.ok((await user.page.locator("#source .line").count()) < 200);
  },
  { "long.js": "f(a, b);\n".repeat(5000) },
);

scenario("every example opens, and a look at another loses nothing", async (user) => {
  await user.start("1 + 1");
  const labels = await user.page.locator("#examples option").allTextContents();
  for (const label of labels.slice(1)) {
    await user.choose(label);
    await user.finds("#status", [`${label.split(":")[0]}, live as you edit it`]);
    const problems = await user.page.locator("#source .problems li").count();
    assert.equal(problems > 0, label.endsWith("Half written"), label);
  }
  await user.choose(labels[0] ?? "");
  await user.sees("1 + 1");
});

scenario(
  "a name is linked to its declaration",
  async (user) => {
    await user.page.locator("#source textarea").focus();
    await user.press("Control+End ArrowLeft");
    await user.finds("#scopes .leaf", ["total"]);
    await user.finds("#scopes .meaning", ["total is declared on line 1"]);
  },
  { "names.js": "let total = 1;\ntotal;" },
);

scenario(
  "the button formats the source",
  async (user) => {
    await user.page.click("#format");
    await user.sees("f(1);\n");
  },
  { "loose.js": "f( 1 )" },
);
