// The HTML report, as a reader uses it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { arrows, open, press, report, shownState, variable, variableNames } from "./support.js";

const MODELS = "tests/browser/models";
const election = report("specs/LeaderVote", 12);
const lasso = report("specs/SpinLock", 13);

test("the verdict and its reason come before the steps, and the rest after them", async (t) => {
  const page = await open(t, election);
  const tops = await page.$$eval(".verdict, .reason, .explorer, .actions, .listing", (all) =>
    all.map((one) => one.getBoundingClientRect().top),
  );
  assert.equal(tops.length, 5);
  assert.deepEqual(
    tops,
    tops.toSorted((a, b) => a - b),
  );
  assert.match(await page.textContent(".reason"), /in the last state.*term\[a\] = term\[b\]/s);
  assert.equal(await shownState(page), "State 10");
});

test("keys and clicks choose the step", async (t) => {
  const page = await open(t, election);
  for (const [key, state] of [
    ["ArrowUp", 9],
    ["ArrowLeft", 8],
    ["ArrowRight", 9],
    ["Home", 1],
    ["ArrowUp", 1],
    ["ArrowDown", 2],
    ["End", 10],
    ["ArrowDown", 10],
  ]) {
    await press(page, key);
    assert.equal(await shownState(page), `State ${state}`, key);
  }
  await page.locator(".step").nth(1).click();
  assert.equal(await page.textContent(".step[aria-selected=true] .title"), "Campaign(n1)");
  await page.click(".next");
  assert.equal(await shownState(page), "State 3");
});

test("a step shows its changes, its choice and its source", async (t) => {
  const page = await open(t, election);
  await press(page, "Home", "ArrowDown");
  assert.equal(await variable(page, "term").locator(".replaced del").textContent(), "0");
  assert.equal(await variable(page, "network").locator(".added").count(), 2);
  assert.match(await page.textContent(".step-detail"), /term\[n1\] 0 → 1.*Campaign\(n\) ==/s);
  await page.locator(".step", { hasText: "CountVote" }).first().click();
  assert.match((await page.locator(".choice").allTextContents()).join(), /m = \[.*"vote"/);
  assert.match(await variable(page, "network").locator(".removed").textContent(), /"vote"/);
  assert.equal(await page.locator(".variable.changed").count(), 2);
});

test("a click on a value goes to the step that wrote it, and back", async (t) => {
  const page = await open(t, election);
  await variable(page, "votes").locator(".part .part .part").first().click();
  assert.match(await page.textContent(".step-title"), /^Campaign\(n1\)/);
  assert.match(await page.textContent(".step-detail"), /votes\[n1\] \+ n1/);
  await page.click(".return");
  assert.equal(await shownState(page), "State 10");
});

test("the reason leads to the steps that wrote what the invariant read", async (t) => {
  const page = await open(t, election);
  assert.equal(await page.locator(".step .flag").count(), 4);
  await page.locator(".reason .line", { hasText: "Lead(n1)" }).locator("button").click();
  assert.equal(await page.textContent(".step-title"), "Lead(n1)");
  assert.match(await page.textContent(".tree .blamed"), /"leader"/);
});

test("a fold stays as it is from step to step", async (t) => {
  const page = await open(t, election);
  const term = variable(page, "term");
  await term.locator("button.fold").click();
  await press(page, "Home");
  assert.deepEqual(await term.locator(".members .row").allTextContents(), ["n10", "n20", "n30"]);
  await term.locator("button.fold").click();
  assert.equal(await term.locator(".members").count(), 0);
});

test("variables are pinned and hidden", async (t) => {
  const page = await open(t, election);
  const use = async (name, control) => {
    await variable(page, name).locator(".name").hover();
    await variable(page, name).locator(control).click();
  };
  await use("role", ".hide");
  assert.doesNotMatch(await page.textContent(".step-rows"), /role/);
  await use("votes", ".pin");
  assert.deepEqual(await variableNames(page), ["votes", "term", "network"]);
  assert.deepEqual((await page.locator(".effect").allTextContents()).slice(0, 3), ["", "votes[n1] + n1", ""]);
  await page.click(".hidden-variables .chip");
  await use("votes", ".pin");
  assert.deepEqual(await variableNames(page), ["role", "term", "votes", "network"]);
});

test("a search finds names, values and steps", async (t) => {
  const page = await open(t, election);
  await press(page, "/");
  await page.keyboard.type("NETW");
  assert.deepEqual(await variableNames(page), ["network"]);
  await page.fill(".search", "leader");
  assert.deepEqual(await variableNames(page), ["role"]);
  assert.equal(await page.locator(".step:not(.unmatched)").count(), 2);
  await press(page, "Enter");
  assert.equal(await page.textContent(".step-title"), "Lead(n1)");
  await press(page, "Escape");
  assert.equal((await variableNames(page)).length, 4);
});

test("lanes have arrows through a queue, a bag and a set", async (t) => {
  const page = await open(t, report(`${MODELS}/Containers`, 11));
  assert.deepEqual(await page.locator(".lane-heads span").allTextContents(), ["a", "b"]);
  assert.deepEqual(await arrows(page), ["2>5", "3>6", "7>9", "8>10", "11~12"]);
  assert.match(await page.textContent(".reason"), /No action is enabled.*CHECK_DEADLOCK/s);
  // An item keeps its history when the items before it leave the queue.
  await page.locator(".step").nth(5).click();
  await variable(page, "queue").getByText("40").click();
  assert.equal(await shownState(page), "State 5");
});

test("a PlusCal algorithm has its own lines, and a lane for each process", async (t) => {
  const page = await open(t, report(`${MODELS}/Algorithm`, 14));
  assert.deepEqual(await page.locator(".lane-heads span").allTextContents(), ["0", "1", "2"]);
  assert.match(await page.textContent(".reason"), /assert total < 3/);
  // The server's `with` has chosen the number of a client, which does not make the step that client's.
  assert.equal(await page.locator(".dot.color-0").count(), 2);
  assert.match(await page.textContent(".source"), /Serve: while TRUE do/);
});

test("a lasso has its loop, and a step that closes it", async (t) => {
  const page = await open(t, lasso);
  const start = await shownState(page);
  await press(page, "End");
  assert.equal(await shownState(page), start);
  assert.equal(await page.textContent(".note"), `Back to ${start.toLowerCase()}`);
  assert.equal(await page.locator(".lanes .loop").count(), 1);
  assert.match(await page.textContent(".reason"), /NoStarvation.*Acquire/s);
  assert.ok(await page.locator(".edge.traced").count());
});

test("each finding has an explorer of its own", async (t) => {
  const page = await open(t, report("specs/DieHard", 12, "-continue"));
  const second = page.locator(".explorer").nth(1);
  const first = await shownState(page);
  await second.locator(".step").nth(2).click();
  await press(page, "ArrowUp");
  assert.deepEqual(
    [await shownState(page), await second.locator(".state-title").textContent()],
    [first, "State 2"],
  );
});

test("a spec's text stays text", async (t) => {
  const path = report(`${MODELS}/Hostile`, 12);
  const page = await open(t, path);
  assert.ok(
    (await page.textContent(".tree")).includes(
      `"<!--<script>'\\"&amp;</noscript></style></pre><b id=\\"bold\\">{{ 1 }}\\\\"`,
    ),
  );
  assert.ok((await page.textContent(".lane-heads")).includes("</script><script>window.hacked = 1</script>"));
  await press(page, "ArrowUp");
  assert.ok((await page.textContent(".source")).includes(`</pre><b id="bold">`));
  await page.fill(".search", "<b id=");
  assert.deepEqual(await variableNames(page), ["inbox", "notes"]);
  assert.equal(await page.evaluate(() => window.hacked), undefined);
  const withoutScripts = await open(t, path, { javaScriptEnabled: false });
  assert.match(await withoutScripts.textContent(".plain-steps"), /3: Read.*<\/noscript>/s);
  for (const one of [page, withoutScripts]) {
    assert.equal(await one.locator("img, #bold, [id*=bold]").count(), 0);
    assert.equal(await one.locator("script").count(), 2);
  }
});

test("text is readable in light and in dark", async (t) => {
  const luminance = (color) => {
    const [red, green, blue] = color.match(/\d+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  };
  for (const colorScheme of ["light", "dark"]) {
    const page = await open(t, election, { colorScheme });
    const back = luminance(await page.$eval(".explorer", (one) => getComputedStyle(one).backgroundColor));
    assert.equal(back < 0.5, colorScheme === "dark");
    const colors = await page.$$eval(".explorer :is(span, b, pre, h3, h4)", (all) =>
      all.map((one) => getComputedStyle(one).color),
    );
    for (const color of new Set(colors)) {
      const [low, high] = [back, luminance(color)].sort((a, b) => a - b);
      assert.ok((high + 0.05) / (low + 0.05) >= 4.5, `${color} in ${colorScheme}`);
    }
  }
});

test("a narrow window has the steps beside the state, and does not scroll sideways", async (t) => {
  const page = await open(t, election, { viewport: { width: 800, height: 900 } });
  const [steps, state] = await Promise.all(
    [".steps-pane", ".state-pane"].map((pane) => page.locator(pane).boundingBox()),
  );
  assert.equal(steps.y, state.y);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 800);
});

test("of 5,000 steps only those in sight are drawn", async (t) => {
  const page = await open(t, report(`${MODELS}/Relay`, 12));
  const assertSmall = async () => assert.ok((await page.locator(".explorer *").count()) < 1500);
  assert.equal(await page.textContent(".step[aria-selected=true] .step-number"), "5001");
  await assertSmall();
  await variable(page, "log").locator(".members .part").getByText("250", { exact: true }).click();
  assert.equal(await shownState(page), "State 251");
  assert.ok((await arrows(page)).includes("251>252"));
  await page.$eval(".steps", (list) => (list.scrollTop = list.scrollHeight / 2));
  await page.locator(".step", { has: page.locator(".step-number").getByText("2505") }).click();
  assert.equal(await variable(page, "count").locator(".value").textContent(), "25032504");
  await variable(page, "count").locator(".name").hover();
  await variable(page, "count").locator(".pin").click();
  assert.equal(await page.textContent(".step[aria-selected=true] .effect"), "count = 2504");
  await assertSmall();
  await variable(page, "origin").getByText("start").click();
  assert.equal(await shownState(page), "State 1");
});

test("a forgotten prime is pointed out", async (t) => {
  const page = await open(t, report(`${MODELS}/Unprimed`, 11));
  const advice = page.locator(".reason").first();
  assert.match(await advice.textContent(), /Is a prime missing/);
  assert.equal(await advice.locator("mark").textContent(), "x = x + 1");
});

test("a run without a trace has no script", async (t) => {
  const page = await open(t, report("specs/Peterson", 0));
  assert.equal(await page.locator("script").count(), 0);
  assert.equal(await page.locator(".graph .node").count(), 68);
});
