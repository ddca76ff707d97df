import { defineConfig } from "@playwright/test";
import { launchOptions } from "./scripts/chromium.mjs";

export default defineConfig({
  testDir: "tests/browser",
  timeout: 120_000,
  expect: { timeout: 30_000 },
  workers: 2,
  forbidOnly: true,
  reporter: "list",
  use: {
    launchOptions,
    viewport: { width: 1440, height: 900 },
    actionTimeout: 30_000,
    // It would answer in the server's place. The offline tests allow it.
    serviceWorkers: "block",
  },
});
