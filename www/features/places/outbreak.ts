// Puts a model on a new domain: the one being edited, or an outbreak scaled to suit the place.
import type { Host } from "../../element/host";
import { borrow } from "../../engine/pool";
import type { Document, Domain } from "../../generated/types";

const NODES = 10_000;
const SURVEY_NODES = 1000;

function rounded(value: number, digits = 1): number {
  return Number(value.toPrecision(digits));
}

async function outbreak(name: string, domain: Domain, credit: string): Promise<Document> {
  const bare = { version: 1, domain, compartments: [{ name: "S" }], time: { end: 1 } };
  const { area, inland, projected } = await borrow("simulator", "background", async (engine, id) => {
    await engine.load(id, JSON.stringify(bare), SURVEY_NODES);
    return engine.survey(id);
  });
  // The front is about two nodes wide, and crosses the land in about a hundred days.
  const [q, reach] = [rounded(area / 12_000), rounded(Math.sqrt(area) / 20)];
  const [x, y] = inland.map((at) => rounded(-at, 4)).map((at) => (at < 0 ? `- ${-at}` : `+ ${at}`));
  const slider = (value: number, max: number, label: string, unit: string) => ({
    value,
    min: 0,
    max,
    label,
    unit,
  });
  return {
    version: 1,
    title: `An outbreak in ${name}`,
    description: `${credit}The population is spread evenly, and every number is illustrative.`,
    try: "Press Draw, choose Border, and drag along a stretch of frontier.",
    units: projected
      ? { time: "day", length: "km", density: "people/km²", total: "people" }
      : { time: "day" },
    domain,
    parameters: {
      beta: slider(0.6, 2, "Infection rate", "per day"),
      gamma: slider(0.12, 1, "Recovery rate", "per day"),
      q: slider(q, rounded(5 * q, 2), "Spread", projected ? "km²/day" : ""),
    },
    compartments: [
      { name: "S", label: "Susceptible", initial: 100, diffusion: "q" },
      {
        name: "I",
        label: "Infected",
        initial: `20*max(1 - ((x ${x})^2 + (y ${y})^2)/${reach}^2, 0)`,
        diffusion: "q",
      },
      { name: "R", label: "Recovered", diffusion: "q" },
    ],
    flows: [
      { from: "S", to: "I", rate: "beta*S*I/(S + I + R)", infection: true, label: "Infections" },
      { from: "I", to: "R", rate: "gamma*I", label: "Recoveries" },
    ],
    time: { end: 120 },
    method: { tolerance: 0.005 },
    view: { speed: 4, loop: true, ranges: { S: [0, 100], I: [0, 60], R: [0, 100] } },
  };
}

/** Rejects with the reason if the place can't be used, and then nothing changes. */
export async function goTo(app: Host, name: string, given: Domain, credit = ""): Promise<void> {
  const domain = given.shape === "mesh" ? given : { ...given, nodes: NODES };
  const present = app.player.info?.document;
  if (app.scene.editing && present) {
    const compartments = present.compartments.map((compartment) => ({ ...compartment, boundary: [] }));
    const view = { ...present.view, probes: [], section: null, window: null, slice: null };
    return app.player.edit({
      kind: "replace",
      json: JSON.stringify({ ...present, domain, compartments, view }),
      keepEvents: false,
    });
  }
  const scenario = await outbreak(name, domain, credit);
  await app.open(async () => scenario);
}
