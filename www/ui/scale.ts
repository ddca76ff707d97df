// From values to pixels. d3-scale would bring its colours and number formats, 10 kB of every embed.
import { ticks } from "d3-array";

export interface Scale {
  (value: number): number;
  invert(pixel: number): number;
  domain(): number[];
  /** About `count` round values. */
  ticks(count: number): number[];
}

/** Powers of ten, with their doubles and fivefolds if there are few. */
function logTicks(low: number, high: number, count: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const powers = Array.from({ length: Math.min(last - first + 1, 700) }, (_, k) => first + k);
  const led = (...digits: number[]) =>
    powers
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((value) => value >= low && value <= high);
  const chosen = led(1).length >= 3 ? led(1) : led(1, 2, 5);
  return chosen.filter((_, k) => k % Math.ceil(chosen.length / (count + 2)) === 0);
}

export function scale([low = 0, high = 1]: number[], from: number, to: number, log: boolean): Scale {
  const [start, end] = log ? [Math.log10(low), Math.log10(high)] : [low, high];
  const [offset, slope] = end === start ? [(from + to) / 2, 0] : [from, (to - from) / (end - start)];
  return Object.assign((value: number) => offset + slope * ((log ? Math.log10(value) : value) - start), {
    invert(pixel: number) {
      const value = start + ((pixel - from) / (to - from)) * (end - start);
      return log ? 10 ** value : value;
    },
    domain: () => [low, high],
    ticks: (count: number) => (log ? logTicks(low, high, count) : ticks(low, high, count)),
  });
}
