declare module "*sheet.css" {
  const text: string;
  export default text;
}

/** A worker's script, bundled. */
declare module "*?worker" {
  const source: string;
  export default source;
}

/** The presets that the smaller module can run, each a download of its own. */
declare module "grid-presets" {
  const presets: Map<string, () => Promise<{ default: string }>>;
  export default presets;
}
