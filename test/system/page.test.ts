import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { launchChromium } from "../support/chromium.js";
import { workspace } from "../support/command.js";
import { HOSTILE, WORDS } from "../support/hostile.js";
import { specText } from "../support/models.js";

const browser = await launchChromium();
afterAll(() => browser.close());

async function open(spec, options) {
  const { run, path } = workspace({ "m.epi": spec });
  expect(run("report", "m.epi", "--out", "r.html").status).toBe(0);
  const page = await browser.newPage(options);
  const events = [];
  page.on("console", (message) => events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  page.on("dialog", (dialog) => events.push(dialog.message()));
  page.on("request", (request) => request.isNavigationRequest() || events.push(request.url()));
  await page.goto(pathToFileURL(path("r.html")).href);
  return { page, events };
}

test("a slider redraws the curves, R0 and stability, by keyboard too", async () => {
  const { page, events } = await open(specText("sir-saturated"));
  const curves = () => page.locator("#live .drawing").innerHTML();
  const before = await curves();
  expect(await page.textContent("#live-summary")).toMatch(
    /R₀ = 0.776531.*disease-free equilibrium is stable/,
  );
  await page.focus("#slider-beta");
  await page.keyboard.press("End");
  expect(await page.textContent("#live-summary")).toMatch(
    /R₀ = 7.76531.*disease-free equilibrium is unstable.*endemic equilibrium is stable/,
  );
  const faster = await curves();
  await page.locator("#slider-alpha").fill("0.5");
  expect(new Set([before, faster, await curves()]).size).toBe(3);
  expect(events).toEqual([]);
});

test("a slider moves a lag", async () => {
  const { page, events } = await open(specText("sirs-delay"));
  const curves = () => page.locator("#live .drawing").innerHTML();
  const before = await curves();
  expect(await page.textContent("#live-summary")).toMatch(/endemic equilibrium is unstable/);
  await page.focus("#slider-tau");
  await page.keyboard.press("Home");
  expect(await page.textContent("#live-summary")).toMatch(/endemic equilibrium is stable/);
  expect(await curves()).not.toBe(before);
  expect(events).toEqual([]);
});

test("without JavaScript, on a phone, formulas and plots show and nothing sticks out", async () => {
  const { page } = await open(specText("sveiqr-measles"), {
    javaScriptEnabled: false,
    viewport: { width: 360, height: 740 },
  });
  expect(await page.locator("figure svg:visible").count()).toBeGreaterThan(8);
  expect(await page.locator("math:visible").count()).toBeGreaterThan(100);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
});

test("a description stays text", async () => {
  const { page, events } = await open(HOSTILE);
  expect([await page.textContent("h1"), await page.textContent("#live-r0"), events]).toEqual([
    WORDS,
    "R₀ = 5",
    [],
  ]);
});
