// The countries' files, each downloaded when a worker first asks for it.
import { download } from "./download";

/** A row of `index.json`. The first name is the usual one. */
export type Country = [code: string, longCode: string, names: [string, ...string[]]];

let locate: (file: string) => URL | string;
const texts = new Map<string, Promise<string>>();

/** `given` tells where a file is, or gives its text. */
export function provideCountries(given: typeof locate): void {
  locate = given;
}

async function read(file: string): Promise<string> {
  const source = locate(file);
  return typeof source === "string" ? source : new TextDecoder().decode(await download(source));
}

export function countryFile(file: string): Promise<string> {
  const text = texts.get(file) ?? read(file);
  texts.set(file, text);
  text.catch(() => texts.delete(file));
  return text;
}

export async function allCountries(): Promise<Country[]> {
  return JSON.parse(await countryFile("index.json"));
}
