// Reorders the songs of a folder's report by one of the first system's scores.
"use strict";

const list = document.getElementById("songs");
const byName = [...list.children];

function score(song, measure) {
  const value = Number(song.dataset.scores.split(" ")[measure]);
  return Number.isNaN(value) ? 2 : value; // Songs with no score go last.
}

document.getElementById("order")?.addEventListener("change", ({ target: { value } }) => {
  const songs = [...byName];
  if (value !== "") songs.sort((one, other) => score(one, value) - score(other, value));
  list.replaceChildren(...songs);
});
