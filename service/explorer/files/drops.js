// Files that the user chooses or drops. A dropped folder stands for all the files below it.

import { byId } from "../dom.js";
import { keepFile } from "./store.js";

export const byName = (a, b) => a.name.localeCompare(b.name, "en", { numeric: true });

/** Each file is named by its path, since a vendor uses one name in the folders of several bands. Hidden files are left out. */
async function filesBelow(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile)
    return [new File([await new Promise((resolve, reject) => entry.file(resolve, reject))], entry.fullPath.slice(1))];
  const [reader, files] = [entry.createReader(), []];
  for (let batch; (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length;) {
    for (const child of batch) files.push(...(await filesBelow(child)));
  }
  return files;
}

async function droppedFiles({ items }) {
  const found = [...items]
    .filter(({ kind }) => kind === "file")
    .map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesBelow(entry) : [item.getAsFile()];
    });
  return (await Promise.all(found)).flat();
}

/** Calls `onFiles(files)` with the `id` and the `name` of each file, in the order of their names. */
export function watchFiles(onFiles) {
  async function take(files) {
    if (files.length) onFiles(await Promise.all(files.sort(byName).map(keepFile)));
  }
  byId("files").addEventListener("change", ({ target }) => {
    take([...target.files]);
    target.value = ""; // so that the same file can be chosen again once it is mended
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, async (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") take(await droppedFiles(event.dataTransfer));
    });
  }
}
