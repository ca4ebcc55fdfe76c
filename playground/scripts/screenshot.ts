/** `npm run screenshot`: takes the picture of the playground that the README shows. */

import { join } from "node:path";
import { REPOSITORY } from "../../scripts/support.ts";
import { launchBrowser } from "./browser.ts";
import { buildPlayground, PLAYGROUND } from "./build.ts";
import { serve } from "./serve.ts";

const folder = join(PLAYGROUND, "dist");
await buildPlayground(folder);
const { server, url } = await serve(folder, 0);
const browser = await launchBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
  await page.goto(url);
  await page.waitForSelector(".hierarchy");
  await page.waitForSelector("#findings li");
  await page.screenshot({ path: join(REPOSITORY, "docs", "playground.png") });
} finally {
  await browser.close();
  server.close();
}
