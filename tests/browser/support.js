// Running tlacheck, and opening its report in headless Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const ROOT = resolve(import.meta.dirname, "../..");
const BINARY = resolve(ROOT, process.env.TLACHECK ?? "target/debug/tlacheck");

function findBrowser() {
  const folders = process.env.PATH.split(delimiter);
  const paths = ["chromium", "google-chrome", "chromium-browser"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  return (
    process.env.CHROMIUM ??
    paths.find(existsSync) ??
    assert.fail("Install Chromium, or set CHROMIUM to its path.")
  );
}

const folder = mkdtempSync(join(tmpdir(), "tlacheck-report-"));
const browser = await chromium.launch({
  executablePath: findBrowser(),
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

let reports = 0;

/** Checks a model, whose path starts at the root of the repository. Returns the path of its report. */
export function report(model, exitCode, ...flags) {
  const path = join(folder, `${reports++}.html`);
  const args = ["-workers", "1", "-metadir", join(folder, "states"), "--report", path, ...flags, model];
  const run = spawnSync(BINARY, args, { cwd: ROOT, encoding: "utf8", maxBuffer: 1 << 28 });
  assert.equal(run.status, exitCode, run.error?.message ?? run.stdout + run.stderr);
  return path;
}

/** Opens a report for one test, which fails if the page has an error or asks for any other file. */
export async function open(test, path, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
  const [url, faults] = [pathToFileURL(path).href, []];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() !== url && faults.push(request.url()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

export function shownState(page) {
  return page.locator(".state-title").first().textContent();
}

export function variable(page, name) {
  return page.locator(".variable", { has: page.locator(".name").getByText(name, { exact: true }) });
}

export function variableNames(page) {
  return page.locator(".variable .name").allTextContents();
}

export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** The drawn arrows, as "from>to" with steps counted from 1. One that takes nothing is "from~to". */
export function arrows(page) {
  return page.$$eval(".arrow", (all) =>
    all.map(
      ({ dataset, classList }) =>
        `${+dataset.from + 1}${classList.contains("read") ? "~" : ">"}${+dataset.to + 1}`,
    ),
  );
}
