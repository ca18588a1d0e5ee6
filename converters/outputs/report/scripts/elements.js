// Build the page's elements. A string always becomes text, and never markup.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Calls `chosen` when a menu's choice is final. Arrow keys change a closed menu at once, so they need Enter to follow.
function onChoice(menu, chosen, previewed = () => {}) {
  let isBrowsing = false;
  menu.addEventListener("keydown", (event) => {
    if (event.key === "Enter") {
      event.preventDefault();
      chosen(menu.value);
    }
    isBrowsing = true;
    setTimeout(() => (isBrowsing = false));
  });
  menu.addEventListener("change", () => (isBrowsing ? previewed : chosen)(menu.value));
}

// Show another address. With `replace`, it takes the place of the present one in the history.
function go(address, { replace = false } = {}) {
  if (location.hash !== `#${address}`) history[replace ? "replaceState" : "pushState"](null, "", `#${address}`);
  dispatchEvent(new Event("hashchange"));
}
