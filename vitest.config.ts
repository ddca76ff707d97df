import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/unit/*.test.ts"],
    testTimeout: 120_000,
    // Node loads the generated bindings as they are.
    server: { deps: { external: [/www\/generated/] } },
  },
});
