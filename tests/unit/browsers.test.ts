// The built site uses nothing that its oldest browsers lack, as far as its files can show that.
import { readdirSync, readFileSync } from "node:fs";
import binaryen from "binaryen";
import { expect, test } from "vitest";

const built = (ending) => readdirSync("dist", { recursive: true }).filter((name) => ending.test(name));

test("nothing needs light-dark() or a popover, and WebKit's prefix goes with every user-select", () => {
  const files = built(/\.(css|js|html)$/).map((name) => [name, readFileSync(`dist/${name}`, "utf8")]);
  expect(files.filter(([, text]) => /light-dark\(|popover/i.test(text)).map(([name]) => name)).toEqual([]);
  const all = files.map(([, text]) => text).join("");
  expect(all.match(/-webkit-user-select:/g).length).toBe(all.match(/[;{]user-select:/g).length);
});

test("the WebAssembly modules need only what Safari 16.4 has", () => {
  const SAFARI =
    "MutableGlobals NontrappingFPToInt SIMD128 BulkMemory BulkMemoryOpt SignExt ReferenceTypes Multivalue CallIndirectOverlong";
  const modules = built(/\.wasm$/);
  expect(modules.length).toBeGreaterThan(2);
  for (const name of modules) {
    const module = binaryen.readBinary(readFileSync(`dist/${name}`));
    module.setFeatures(SAFARI.split(" ").reduce((all, feature) => all | binaryen.Features[feature], 0));
    expect(module.validate(), name).toBeTruthy();
    module.dispose();
  }
});
