export function report(what, measured, target = "") {
  console.log(`    ${what.padEnd(58)} ${measured.padEnd(34)} ${target && `target: ${target}`}`);
}

export function quantile(values, share) {
  return [...values].sort((a, b) => a - b)[Math.round(share * (values.length - 1))];
}
