// Light and dark, and the style sheet's colours for the canvases.

const root = document.documentElement;
/** @type {Map<string, string>} */
const colours = new Map();

/** @param {string} name @returns {string} */
export function colour(name) {
  const value = colours.get(name) || getComputedStyle(root).getPropertyValue(`--${name}`);
  colours.set(name, value);
  return value;
}

export function restoreTheme() {
  const chosen = localStorage.getItem("theme");
  const isDark = chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.classList.toggle("dark", isDark);
}

export function toggleTheme() {
  localStorage.setItem("theme", root.classList.toggle("dark") ? "dark" : "light");
  colours.clear();
}
