import type { Scene } from "../element/scene";

export async function addFile(_scene: Scene, _file: File): Promise<boolean> {
  return false;
}
