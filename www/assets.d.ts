declare module "*sheet.css" {
  const text: string;
  export default text;
}

/** A worker's script, bundled. */
declare module "*?worker" {
  const source: string;
  export default source;
}
