// Finds a Chromium: $CHROMIUM, one on PATH, or Playwright's own. Run as a script, it prints the path or fails.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "@playwright/test";

/** The first of these commands on PATH. */
export function onPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

const candidates = [
  process.env.CHROMIUM,
  onPath("chromium", "chromium-browser", "google-chrome"),
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  chromium.executablePath(),
];

export const launchOptions = {
  executablePath: candidates.find((path) => path && existsSync(path)),
  args: ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
};

if (process.argv[1]?.endsWith("chromium.mjs")) {
  if (!launchOptions.executablePath) process.exit(1);
  console.log(launchOptions.executablePath);
}
