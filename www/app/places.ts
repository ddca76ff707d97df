import { pickFiles } from "../ui/file";
import type { App } from "./app";

/** Lets the gallery and the editor ask for places and data. The dialogs load when they are first wanted. */
export function offerPlaces(app: App): void {
  app.scene.places = {
    choose: app.action(async () => (await import("../features/places/chooser")).choosePlace(app)),
    addFile: app.action(async () => {
      const { addFiles, DATA_TYPES } = await import("../features/places/files");
      addFiles(app, await pickFiles(DATA_TYPES));
    }),
  };
}
