// The bytes of the user's files. The settings hold only a file's id, so that a step of the history stays small.
// The browser's database keeps a copy, so that a file can be read with other options after a reload.

const KEPT_MS = 7 * 24 * 3600 * 1000; // longer than a tab usually stays open
const FILES = "files";

const inMemory = new Map();

const settled = (request) =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }),
  );

async function openDatabase() {
  const opening = indexedDB.open("mimocorr-explorer");
  opening.onupgradeneeded = () => opening.result.createObjectStore(FILES);
  return settled(opening);
}

const database = openDatabase();

/** Returns the result of `use(store)`. If the browser refuses its database, files last only until a reload. */
const inDatabase = (use) =>
  database
    .then((opened) => settled(use(opened.transaction(FILES, "readwrite").objectStore(FILES))))
    .catch(() => undefined);

// An id begins with its time, so the old ones are those below a bound.
inDatabase((store) => store.delete(IDBKeyRange.upperBound(String(Date.now() - KEPT_MS))));

/** Returns the `id` and the `name` of a copy of the file. A later change on the disk does not reach that copy. */
export async function keepFile(file) {
  const id = `${Date.now()}-${crypto.getRandomValues(new Uint32Array(2)).join("")}`;
  const bytes = await file.arrayBuffer().catch(() => undefined);
  if (bytes) {
    inMemory.set(id, bytes);
    inDatabase((store) => store.put(bytes, id));
  }
  return { id, name: file.name };
}

/** Returns the file as a Blob, or `undefined` if this browser does not hold it. */
export async function keptFile(id) {
  const bytes = inMemory.get(id) ?? (await inDatabase((store) => store.get(id)));
  return bytes && new Blob([bytes]);
}
