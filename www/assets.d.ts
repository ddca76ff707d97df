declare module "*sheet.css" {
  const text: string;
  export default text;
}

/** A worker's script, bundled. */
declare module "*?worker" {
  const source: string;
  export default source;
}

/** The presets, each a download of its own. */
declare module "presets" {
  const presets: Map<string, () => Promise<{ default: string }>>;
  export default presets;
}
