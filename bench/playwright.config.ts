import { defineConfig } from "@playwright/test";
import tests from "../playwright.config";

// The benchmarks print what they measure beside its target. Only a wrong answer fails one.
export default defineConfig({
  ...tests,
  testDir: ".",
  testMatch: "*.ts",
  testIgnore: ["playwright.config.ts", "report.ts", "solvers.ts", "play.ts"],
  timeout: 900_000,
  workers: 1,
});
