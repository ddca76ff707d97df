// The link reader on random and damaged input. $FUZZ_MINUTES makes it run that long, from a new seed.
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readLink, writeLink } from "../../www/element/link";

const MINUTES = Number(process.env.FUZZ_MINUTES ?? 0);
const RUNS = MINUTES
  ? { numRuns: 1e9, interruptAfterTimeLimit: MINUTES * 60_000 }
  : { numRuns: 2000, seed: 1 };

const pack = (content) => `v1.${deflateSync(content).toString("base64url")}`;
const anyText = fc.string({ unit: "binary" });
const piece = fc.oneof(
  fc.constantFrom(
    ..."?&=%+-_.,e0129 −",
    "v1.",
    "v",
    "sirs",
    "sirs?g=",
    "%3F",
    "%26",
    "%3D",
    "%FF",
    "e999",
    "__proto__",
  ),
  fc.constantFrom("9", "a", "%20").map((text) => text.repeat(500)),
  fc.double().map(String),
  anyText,
);
const scraps = fc.array(piece, { maxLength: 9 }).map((pieces) => pieces.join(""));
const damaged = fc
  .tuple(fc.json(), fc.nat(), fc.nat(3), piece)
  .map(([json, at, length, text]) =>
    [...pack(json)].toSpliced(at % pack(json).length, length, text).join(""),
  );
const bytes = fc.uint8Array().map((content) => ({ content, fragment: pack(content) }));
const fragments = fc
  .oneof(
    scraps,
    scraps.map((text) => `sirs?g=${text}`),
    damaged,
  )
  .map((fragment) => ({ fragment }));

test("any link is refused in a short sentence, or is read whole and can be written again", {
  timeout: (MINUTES + 2) * 60_000,
}, async () => {
  let runs = 0;
  const holds = async ({ fragment, content }) => {
    runs++;
    const link = await readLink(fragment).catch((error) => error);
    if (link instanceof Error) return /^(This|In this) link/.test(link.message) && link.message.length < 250;
    const sound =
      "json" in link
        ? link.json.trim() && (!content || Buffer.from(content).includes(link.json))
        : link.values.every(([, value]) => Number.isFinite(value));
    return Boolean(sound) && JSON.stringify(await readLink(await writeLink(link))) === JSON.stringify(link);
  };
  await fc.assert(fc.asyncProperty(fc.oneof({ arbitrary: fragments, weight: 4 }, bytes), holds), RUNS);
  if (MINUTES) console.log(`${runs} links`);
});

test("links that once got through are refused", async () => {
  const cases = [
    ["sirs?g=1e999", "not a number"],
    ["sirs?g=1?beta=2", "not a number"],
    [`sirs?g=${"9".repeat(1e6)}x`, "not a number"],
    [pack(""), "damaged"],
    [pack(Buffer.from([0xff])), "damaged"],
    ["v0.", "damaged"],
    [`v${"9".repeat(500)}.`, "damaged"],
  ];
  for (const [fragment, message] of cases) await expect(readLink(fragment)).rejects.toThrow(message);
});

test("a link may unpack to 32 MB, and no further", async () => {
  const filled = (length) => readLink(pack(Buffer.alloc(length, "1")));
  expect((await filled(32 << 20)).json.length).toBe(32 << 20);
  await expect(filled((32 << 20) + 1)).rejects.toThrow("too much to open");
});
