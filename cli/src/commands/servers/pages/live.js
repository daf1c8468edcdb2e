// While a page is live, its main part is replaced by that of a fresh copy.
async function refresh() {
  const main = document.querySelector("main");
  if (!main.hasAttribute("data-live")) return;
  try {
    // Not location.href, which may hold the token.
    const response = await fetch(location.origin + location.pathname);
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("main");
    if (!fresh) throw new Error(response.statusText);
    fresh.dataset.refreshed = new Date().toISOString();
    if (getSelection().isCollapsed) main.replaceWith(fresh);
    document.getElementById("stale").hidden = true;
  } catch {
    document.getElementById("stale").hidden = false;
  }
  setTimeout(refresh, 2000);
}
setTimeout(refresh, 2000);
