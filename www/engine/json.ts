// Scenarios between JSON and objects. A seed has 64 bits, and a JavaScript number only 53.

/** As `JSON.parse`, but a seed that a number would round becomes a string of digits. */
export function parseKeepingSeeds(json: string): unknown {
  // The text as given goes first, so that a mistake is reported at its true place.
  const parsed: unknown = JSON.parse(json);
  const quoted = json.replace(/("seed"\s*:\s*)(\d{16,})(?=\s*[,}])/g, (all, key, digits) =>
    Number.isSafeInteger(Number(digits)) ? all : `${key}"${digits}"`,
  );
  return quoted === json ? parsed : JSON.parse(quoted);
}

/** A scenario or a checkpoint that a script gives. Its seed may be a BigInt, but not a number that may have been rounded. */
export function scenarioJson(given: object): string {
  const { seed } = (given ?? {}) as { seed?: unknown };
  if (typeof seed === "number" && seed > Number.MAX_SAFE_INTEGER)
    throw new Error(
      "seed: JavaScript rounds a number of 2^53 or more; give its digits as a string, or give the scenario as JSON text",
    );
  return JSON.stringify(typeof seed === "bigint" ? { ...given, seed: String(seed) } : given);
}
