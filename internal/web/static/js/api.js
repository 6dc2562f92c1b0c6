// Talks to the server. Paths are relative, so that a proxy can put the viewer under any prefix.

import { DayMap } from "./daymap.js";

async function request(path, signal) {
  const response = await fetch(`api/${path}`, { signal }).catch((error) => {
    throw signal?.aborted ? error : new Error("The server does not answer. Is ozonemap serve still running?");
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

export const getJSON = async (path, signal) => (await request(path, signal)).json();

const keptMaps = 4;
const maps = new Map();

export function getMap(day) {
  if (!maps.has(day)) {
    const loading = request(`days/${day}/map`).then(async (response) => new DayMap(await response.arrayBuffer()));
    loading.catch(() => maps.delete(day));
    maps.set(day, loading);
    if (maps.size > keptMaps) maps.delete(maps.keys().next().value);
  }
  return maps.get(day);
}
