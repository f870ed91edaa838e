// The page's only way to the server: one WebSocket for frames, and a request for each command.

const token = new URLSearchParams(location.hash.slice(1)).get('token') ?? '';
const RETRY_MS = 1000;
const SILENT_MS = 1500;

let socket;
let page;

export const withToken = (route) => `${route}?token=${encodeURIComponent(token)}`;

export const get = async (name) => (await ask(name, {})).json();

export const command = (name, body) => ask(name, { method: 'POST', body: JSON.stringify({ page, ...body }) });

// Goes both ways at once. A browser queues its requests six at a time, and a WebSocket is not among them.
export function stop() {
  if (socket?.readyState === WebSocket.OPEN) {
    socket.send('{"stop":true}');
  }
  return ask('stop', { method: 'POST', keepalive: true, priority: 'high', signal: AbortSignal.timeout(1000) });
}

// onFrame returns the answer to its frame. If it throws, the page falls silent, and that stops a motor driven by hand.
export async function connect({ onRig, onFrame, onLost }) {
  for (;;) {
    try {
      onRig(await get('rig'));
      await listen(onFrame, onLost);
      onLost(false);
    } catch (error) {
      onLost(error.status === 401);
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

function listen(onFrame, onLost) {
  let watchdog;
  socket = new WebSocket(`ws://${location.host}${withToken('/api/live')}`);
  socket.onmessage = (message) => {
    const frame = JSON.parse(message.data);
    clearTimeout(watchdog);
    watchdog = setTimeout(onLost, SILENT_MS, false);
    page = frame.page;
    socket.send(JSON.stringify(onFrame(frame)));
  };
  return new Promise((resolve) => (socket.onclose = resolve)).then(() => clearTimeout(watchdog));
}

async function ask(name, options) {
  const response = await fetch(`/api/${name}`, { ...options, headers: { Authorization: `Bearer ${encodeURIComponent(token)}` } });
  if (!response.ok) {
    const { error } = await response.json().catch(() => ({ error: `The server answered ${response.status}.` }));
    throw Object.assign(new Error(error), { status: response.status });
  }
  return response;
}
