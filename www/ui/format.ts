// Numbers and units as people read them.

const formats = new Map<string, Intl.NumberFormat>();

/** Making a format takes far longer than using it, so each is made when first needed, and kept. */
function format(value: number, options: Intl.NumberFormatOptions): string {
  const key = JSON.stringify(options);
  const made = formats.get(key) ?? new Intl.NumberFormat("en", options);
  formats.set(key, made);
  return made.format(value);
}

const COMPACT = { notation: "compact", maximumSignificantDigits: 3 } as const;

/** To a few significant digits. */
export function number(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const extreme = size !== 0 && (size < 1e-4 || size >= 1e15);
  const text = extreme
    ? value.toExponential(Math.min(digits - 1, 1)).replace(".0e", "e")
    : format(value + 0, size >= 1e6 ? COMPACT : { maximumSignificantDigits: digits });
  return text.replaceAll("-", "−");
}

/** As short as possible, for an axis. */
export function tick(value: number): string {
  return Math.abs(value) >= 1e4 && Math.abs(value) < 1e15
    ? format(value, COMPACT).replace("K", "k").replace("-", "−")
    : number(value, 4);
}

export function signed(value: number): string {
  return (value > 0 ? "+" : "") + number(value);
}

/** With exactly this many decimals. */
export function fixed(value: number, decimals: number): string {
  return format(value, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export function withUnit(text: string, unit: string | null | undefined): string {
  return unit ? `${text} ${unit}` : text;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}
