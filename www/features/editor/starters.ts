// The textbook models that the form offers to start from.
import type { Document, Flow, Parameter } from "../../generated/types";

function rate(label: string, value: number, max: number): Parameter {
  return { value, min: 0, max, label, unit: "per day" };
}

function starter(name: string, about: string, end: number, flows: Flow[], rates = {}): Document {
  const exposed = flows.some(({ to }) => to === "E");
  return {
    version: 1,
    title: `My ${name} model`,
    description: about,
    units: { time: "day", length: "km", density: "people/km²", total: "people" },
    domain: { shape: "rectangle", x: [0, 100], y: [0, 100], nodes: [65, 65] },
    parameters: {
      beta: rate("Infection rate", 0.6, 2),
      gamma: rate("Recovery rate", 0.2, 1),
      ...rates,
      q: { value: 5, min: 0, max: 20, label: "Spread", unit: "km²/day" },
    },
    definitions: { N: exposed ? "S + E + I + R" : "S + I + R" },
    compartments: [
      { name: "S", label: "Susceptible", initial: 100 },
      ...(exposed ? [{ name: "E", label: "Exposed" }] : []),
      { name: "I", label: "Infected", initial: "10*exp(-((x - 50)^2 + (y - 50)^2)/25)" },
      { name: "R", label: "Recovered" },
    ].map((compartment) => ({ ...compartment, diffusion: "q" })),
    flows,
    time: { end },
  };
}

const infection = (to: string): Flow => ({ from: "S", to, rate: "beta*S*I/N", infection: true });
const RECOVERY: Flow = { from: "I", to: "R", rate: "gamma*I" };

export const STARTERS: Record<string, Document> = {
  SIR: starter("SIR", "The susceptible are infected, and then recover for good.", 60, [
    infection("I"),
    RECOVERY,
  ]),
  SEIR: starter(
    "SEIR",
    "The exposed wait a few days before they can infect others.",
    100,
    [infection("E"), { from: "E", to: "I", rate: "sigma*E" }, RECOVERY],
    { sigma: rate("Rate of turning infectious", 0.3, 1) },
  ),
  SIRS: starter(
    "SIRS",
    "Immunity fades, so the infection comes back.",
    200,
    [infection("I"), RECOVERY, { from: "R", to: "S", rate: "omega*R" }],
    { omega: rate("Loss of immunity", 0.02, 0.2) },
  ),
};
