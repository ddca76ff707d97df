// Numbers as people type them. `25,000` and `25.000` mean opposite things in different countries.

/** The marks and digits of a locale's numbers. */
export interface Numerals {
  decimal: string;
  group: string;
  digits: string;
}

export function numeralsOf(locale?: string): Numerals {
  const parts = new Intl.NumberFormat(locale).formatToParts(1234567890.5);
  const text = (kind: string) => parts.filter(({ type }) => type === kind).map(({ value }) => value);
  const digits = text("integer").join("");
  return { decimal: text("decimal")[0] ?? ".", group: text("group")[0] ?? "", digits };
}

let readers: Numerals | undefined;
const local = () => (readers ??= numeralsOf());

/** For links and attributes, which must mean the same to every reader. */
export const NEUTRAL: Numerals = { decimal: ".", group: "", digits: "" };

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** Digits in threes, or in India in twos before the last three; then perhaps decimals, after the other mark. */
const GROUPED = /^([-+]?[1-9](?:\d{0,2}([.,])(?:\d{3}\2)*|\d?,(?:\d\d,)+)\d{3})([.,]\d*)?$/;

/** What `text` may mean: nothing, one number, or two if a mark may be decimal or set off thousands. */
function readings(text: string, { decimal, group, digits }: Numerals): number[] {
  const clean = [...text.normalize("NFKC")]
    .map((sign) => (digits.includes(sign) ? ([...digits].indexOf(sign) + 1) % 10 : sign))
    .join("")
    .replace(/[\s'’\u066c]/g, "")
    .replace(/[−–]/g, "-")
    .replace("\u066b", ".");
  const pointed = clean.replace(",", ".");
  const small = PLAIN.test(pointed) ? [Number(pointed)] : [];
  const [, whole, mark = ",", fraction = ""] = clean.match(GROUPED) ?? [];
  if (!whole || fraction.startsWith(mark)) return small;
  const large = [Number(whole.replaceAll(mark, "") + fraction.replace(",", "."))];
  if (small.length === 0) return large;
  // The page's own numbers are English, and a reader may be copying one. So where the locale has it the
  // other way, the digits must agree with the locale: thousands tend to end in 0, and decimals don't.
  const round = clean.endsWith("0");
  if (mark === ",") return group === "," ? large : round ? [...small, ...large] : small;
  if (decimal !== ",") return small;
  if (group === ".") return round ? large : [...small, ...large];
  return round ? [...small, ...large] : small;
}

/** Reads a number as the reader's locale writes it, or in any other way that has one meaning. Otherwise NaN. */
export function parse(text: string, numerals = local()): number {
  const [value = Number.NaN, other] = readings(text, numerals);
  return other === undefined && Number.isFinite(value) ? value : Number.NaN;
}

export function isAmbiguous(text: string, numerals = local()): boolean {
  return readings(text, numerals).length > 1;
}

/** For a number field, which must read back as the same value. */
export function typed(value: number, numerals = local(), digits = 10): string {
  const text = Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : "";
  return numerals.decimal === "," ? text.replace(".", ",") : text;
}

/** Why `parse` gave NaN. Of an ambiguous number, it asks which was meant. */
export function notANumber(name: string, text: string, numerals = local()): Error {
  const short = (words: string) => (words.length > 60 ? `${words.slice(0, 60)}…` : words);
  const both = readings(text, numerals).map((value) => typed(value, numerals));
  return new Error(
    both.length > 1
      ? `${short(name)}: does “${short(text)}” mean ${both.join(" or ")}? Write it as one of those.`
      : `${short(name)}: “${short(text)}” is not a number; write it like 0.7, 0,7 or 1e-3`,
  );
}
