// The place in the run, kept in the address, so that a link or a slide can open the page there.

/** Browsers refuse to change the address too often. */
const ADDRESS_MS = 200;

let addressTimer = 0;

/** @param {string} place Such as `step=12`. */
export function showAddress(place) {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", `#${place}`), ADDRESS_MS);
}

/** @param {(place: URLSearchParams) => void} go Called now, and whenever the user changes the address. */
export function followAddress(go) {
  /** @param {string} address */
  const read = (address) => go(new URLSearchParams(new URL(address).hash.slice(1)));
  // By the time of the event, `showAddress` may have put the old place back in `location`.
  addEventListener("hashchange", (event) => read(event.newURL));
  read(location.href);
}
