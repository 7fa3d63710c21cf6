// Whether a replay's chart moves to where the agents are active. Moving it by hand turns that off.

import { byId } from "./elements.js";

const checkbox = byId("follow");

export const following = {
  get on() {
    return Boolean(checkbox?.checked);
  },
  stop() {
    if (checkbox) checkbox.checked = false;
  },
};
