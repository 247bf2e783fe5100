// Keeps a copy of the page in the browser. OBS loads a source once, at its own start: if avatar-gaze is not
// running yet, the copy opens instead of an error page, and connects when it can.
const CACHE = "avatar-gaze-overlay";

addEventListener("install", event => {
  skipWaiting();
  event.waitUntil(caches.open(CACHE).then(cache => cache.add("/")));
});

addEventListener("fetch", event => {
  if (event.request.mode === "navigate") event.respondWith(freshOrKept(event.request));
});

async function freshOrKept(request) {
  const cache = await caches.open(CACHE);
  try {
    const response = await fetch(request);
    if (response.ok && new URL(request.url).pathname === "/") cache.put("/", response.clone());
    return response;
  } catch {
    return (await cache.match("/")) ?? Response.error();
  }
}
