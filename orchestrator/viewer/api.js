// The HTTP API, and the routes that both kinds of run have.

const token = new URLSearchParams(location.hash.slice(1)).get("token");

/** A link cannot set a header, so this one carries the token itself. */
export const reportAddress = `api/report.html${token ? `?token=${encodeURIComponent(token)}` : ""}`;

/** A refusal by the server, as opposed to a failure to reach it. */
export class Refusal extends Error {}

/** @param {string} route @param {object} [body] @returns {Promise<Response>} */
async function request(route, body) {
  const headers = new Headers({ "Content-Type": "application/json" });
  if (token) headers.set("Authorization", `Bearer ${token}`);
  const method = body ? "POST" : "GET";
  const response = await fetch(`api/${route}`, { method, headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Refusal((await response.json()).error);
  return response;
}

/** @param {string} route @param {object} [body] @returns {Promise<any>} */
export const json = async (route, body) => (await request(route, body)).json();

/** @type {(change: Partial<Pace>) => Promise<Pace>} */
export const pace = (change) => json("pace", change);
export const endRun = () => json("end", { keep_serving: true });

/** @param {string} name */
export async function downloadAnimation(name) {
  const href = URL.createObjectURL(await (await request("animation.svg")).blob());
  Object.assign(document.createElement("a"), { href, download: `${name}.svg` }).click();
  URL.revokeObjectURL(href);
}
