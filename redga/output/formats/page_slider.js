"use strict";
const slider = document.getElementById("slider");
const reset = document.getElementById("reset");
const readout = document.getElementById("readout");

// For each slot, the template to show at each stop. At any other stop it shows what it began with.
const templates = {};
for (const template of document.querySelectorAll("template[data-for]")) {
  const byStop = templates[template.dataset.for] ??= {};
  for (const stop of template.dataset.stops.split(" ")) byStop[stop] = template;
}
const slots = [...document.querySelectorAll("[data-slot]")].map(place => ({place, first: [...place.childNodes]}));

function show(stop) {
  for (const slot of slots) {
    const template = templates[slot.place.dataset.slot][stop];
    if (template !== slot.shown) slot.place.replaceChildren(...template ? [template.content.cloneNode(true)] : slot.first);
    slot.shown = template;
  }
  slider.value = stop;
  slider.setAttribute("aria-valuetext", readout.textContent);
  document.body.classList.toggle("moved", stop !== slider.defaultValue);
}

slider.addEventListener("input", () => show(slider.value));
reset.addEventListener("click", () => { show(slider.defaultValue); slider.focus(); });

// The rest of the page is about the design at the first stop, so that is the one to print.
let chosen = slider.defaultValue;
addEventListener("beforeprint", () => { chosen = slider.value; show(slider.defaultValue); });
addEventListener("afterprint", () => show(chosen));

document.body.classList.add("scripted");
show(slider.defaultValue);
