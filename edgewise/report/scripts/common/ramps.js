// Scales of colour. Each grows steadily darker, so it reads in grey and with any kind of colour blindness.

import { clamp } from "./elements.js";

/** `at(share)` is the colour for a share from 0 to 1, and `gradient` shows all of them in a legend. */
function ramp(...stops) {
  const parts = stops.map((hex) => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16)));
  const at = (share) => {
    const place = clamp(share, 0, 1) * (stops.length - 1);
    const index = Math.min(Math.floor(place), stops.length - 2);
    const mixed = parts[index].map((part, channel) => part + (parts[index + 1][channel] - part) * (place - index));
    return `rgb(${mixed.map(Math.round)})`;
  };
  return { at, gradient: `linear-gradient(90deg, ${stops})` };
}

export const HEAT = ramp("#fdeeb8", "#f8c25a", "#ee8336", "#c93c2c");
export const WORTH = ramp("#dcefc4", "#a3dabb", "#6cbcd6", "#4f92d1");
export const MAGNITUDE = ramp("#f6e955", "#6ccd5a", "#21918c", "#3b528b", "#440154");
