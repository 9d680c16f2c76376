// Opens the shop's reference in Chromium, authorizes, and sends a request.
//
// Arguments: the browser's path, the shop's URL, a token, and where to save a screenshot.

import assert from "node:assert/strict";
import { chromium } from "playwright-core";

const [executablePath, base, token, screenshot] = process.argv.slice(2);
const args = ["--disable-background-networking", "--disable-component-update"];
const browser = await chromium.launch({ executablePath, args });
try {
  const page = await browser.newPage({ viewport: { width: 1100, height: 900 } });
  const troubles: string[] = [];
  page.on("pageerror", (error) => troubles.push(error.message));
  await page.route("**/*", (route) => {
    const url = route.request().url();
    if (url.startsWith(`${base}/`)) return route.continue();
    troubles.push(`asked for ${url}`);
    return route.abort();
  });

  await page.goto(`${base}/docs`);
  await page.getByRole("button", { name: "Authorize", exact: true }).click();
  await page.locator(".auth-container input").fill(token);
  await page.getByRole("button", { name: "Apply credentials" }).click();
  await page.getByRole("button", { name: "Close", exact: true }).click();
  for (const tag of ["attachments", "batch", "customers", "line-items", "operations"]) {
    await page.locator(`#operations-tag-${tag}`).click();
  }
  await page.evaluate("window.scrollTo(0, 0); document.activeElement.blur()");
  await page.screenshot({ path: screenshot, fullPage: true, clip: { x: 0, y: 0, width: 1100, height: 1100 } });

  const list = page.locator("#operations-orders-list_orders");
  await list.locator(".opblock-summary-control").click();
  await list.getByRole("button", { name: "Try it out" }).click();
  await list.getByRole("button", { name: "Execute" }).click();
  const reply = list.locator(".live-responses-table tbody");
  assert.equal(await reply.locator(".response-col_status").innerText(), "200");
  assert.match(await reply.innerText(), /"ord_\w+"/);
  assert.deepEqual(troubles, []);
} finally {
  await browser.close();
}
