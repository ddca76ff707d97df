export async function download(url: URL): Promise<Uint8Array<ArrayBuffer>> {
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok)
    throw new Error(`can't download ${url}${response ? ` (status ${response.status})` : ""}`);
  return new Uint8Array(await response.arrayBuffer());
}
