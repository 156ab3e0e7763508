// Everything that the user has done, kept in the browser so that a reload loses nothing.

export const state = { values: null, previous: null, units: "si", tab: "tube", photo: null, tracing: null, table: null, rate: null, judge: null };

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

let database = null;

export async function restore() {
  try {
    const opening = indexedDB.open("finjoint");
    opening.onupgradeneeded = () => opening.result.createObjectStore("state");
    database = await settled(opening);
  } catch {
    return false;
  }
  for (const name of Object.keys(state)) {
    state[name] = (await settled(database.transaction("state").objectStore("state").get(name))) ?? state[name];
  }
  return true;
}

export function keep(changes) {
  Object.assign(state, changes);
  const store = database?.transaction("state", "readwrite").objectStore("state");
  for (const [name, value] of Object.entries(changes)) store?.put(value, name);
  store?.transaction.commit();
}
