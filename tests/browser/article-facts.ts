// Every number that the article states, worked out again by the command line from the article's scenarios.
import { readFileSync } from "node:fs";
import { native } from "./fixtures";

const read = (name) => JSON.parse(readFileSync(`www/article/scenarios/${name}.json`, "utf8"));
const [country, neighbours] = [read("country"), read("neighbours")];
const sum = (values) => values.reduce((total, value) => total + value, 0);

function run(scenario, values = {}, end = scenario.time.end) {
  const sets = Object.entries(values).flatMap(([name, value]) => ["--set", `${name}=${value}`]);
  return native({ ...scenario, time: { ...scenario.time, end } }, "--every", "0.25", ...sets);
}

function outcome(values) {
  const { t, S, I, exited } = run(country, values).totals;
  const people = S[0] + I[0];
  return { t, I, exited, people, caught: people - S.at(-1), left: exited.at(-1) };
}

/** The share of the western neighbour's people who have been infected by day `t`. */
function westCaught(pass, t) {
  const { x, y, S } = run(neighbours, { pass }, t).final;
  const weights = x.map((x, k) => (x < 60 ? (x === 0 ? 0.5 : 1) * (y[k] % 20 === 0 ? 0.5 : 1) : 0));
  return 1 - sum(S.map((density, k) => density * weights[k])) / (80 * sum(weights));
}

/** The day by which half of them have. */
function westHalfway(pass) {
  let [early, late] = [40, 104];
  while (late - early > 0.05) {
    const middle = (early + late) / 2;
    if (westCaught(pass, middle) > 0.5) late = middle;
    else early = middle;
  }
  return late;
}

export function facts() {
  const [sealed, usual, open, careful] = [{ g: 60 }, {}, { g: 0 }, { g: 60, cut: 10 }].map(outcome);
  const at = (day) => usual.t.indexOf(day);
  const leaving = usual.t.filter((_, k) => k > 0 && usual.exited[k] > usual.exited[k - 1] + 1e-6);
  const start = run(country, {}, 1e-6).final;
  const density = (x, y) => {
    const distances = start.x.map((_, k) => Math.hypot(start.x[k] - x, start.y[k] - y));
    const node = distances.indexOf(Math.min(...distances));
    return start.S[node] + start.I[node];
  };
  // While nearly all are susceptible, cases grow at beta S - gamma, whatever the formulas call them.
  const { gamma, g } = country.parameters;
  const uniform = { ...country, definitions: { ...country.definitions, people: "1", outbreak: "1e-6" } };
  const early = run(uniform, {}, 0.25).totals;
  const beta = (gamma.value * (early.S[0] - early.S.at(-1))) / early.R.at(-1);
  const passes = { free: 1, hundredth: 0.01, thousandth: 1e-3, tight: 1e-4 };
  const halfway = Object.fromEntries(Object.entries(passes).map(([name, pass]) => [name, westHalfway(pass)]));
  const midway = run(country, {}, 35).final;
  return {
    width: country.domain.x[1],
    height: country.domain.y[1],
    end: country.time.end,
    threshold: g.value,
    "ill-days": 1 / gamma.value,
    people: usual.people,
    "first-cases": usual.I[0],
    "r-countryside": (beta * density(120, 0)) / gamma.value,
    "r-capital": (beta * density(90, 38)) / gamma.value,
    "ill-15": usual.I[at(15)],
    "front-35": 90 - Math.min(...midway.x.filter((_, k) => midway.I[k] > 1)),
    opens: leaving[0],
    shuts: leaving.at(-1),
    left: usual.left,
    "caught-percent": (100 * usual.caught) / usual.people,
    "left-percent": (100 * usual.left) / usual.caught,
    "sealed-left": sealed.left,
    "sealed-caught": sealed.caught,
    "usual-caught": usual.caught,
    "usual-spared": sealed.caught - usual.caught,
    "open-left": open.left,
    "open-caught": open.caught,
    "open-spared": sealed.caught - open.caught,
    "open-spared-percent": 100 * (1 - open.caught / sealed.caught),
    "careful-spared": sealed.caught - careful.caught,
    "free-day": halfway.free,
    "hundredth-delay": halfway.hundredth - halfway.free,
    "tight-delay": halfway.tight - halfway.free,
    "tenfold-delay": halfway.tight - halfway.thousandth,
    "west-percent": [passes.free, passes.hundredth, passes.tight].map((pass) => 100 * westCaught(pass, 150)),
  };
}
