// The JSON API, by a relative path so that the page also works behind a proxy.

export async function get(path, query = {}) {
  const response = await fetch(`api/v1/${path}?${new URLSearchParams(query)}`, { signal: AbortSignal.timeout(10000) });
  const content = await response.json();
  if (!response.ok) throw new Error(content.error);
  return content;
}
