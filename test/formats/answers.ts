import type { Machine } from '@grindtwin/contracts';

export const USER = { name: 'engineer', password: 'a password for the fixture' };

/** What was stored, and so must read the same in every release. A release may add fields. */
const PLANT_PATHS = ['/actions', '/rejects', '/alarms/settings', '/next-setups', '/surfaces'];
const MACHINE_PATHS = [
  '/parts?limit=1000',
  '/events',
  '/entries?limit=20',
  '/suggestions',
  '/series?signal=coolant_temp_c&points=12',
  '/series?signal=predicted.height_dev_um&points=12',
  '/series?signal=predicted.roughness_um&points=12',
  '/series?signal=spindle_power_kw&points=12',
  '/series?signal=spindle_power_left_kw&points=12',
  '/dress-intervals',
];

/** The API of a service, signed in as the fixture's user. */
export async function signedIn({ url }: { url: string }) {
  const session = await fetch(`${url}/api/v1/session`, {
    method: 'POST',
    body: JSON.stringify(USER),
  });
  const cookie = session.headers.get('set-cookie')?.split(';')[0] ?? '';
  return async <Reply>(path: string, method = 'GET', body?: unknown) => {
    const request = { method, headers: { cookie }, body: JSON.stringify(body) };
    const response = await fetch(`${url}/api/v1${path}`, request);
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return (response.status === 204 ? undefined : await response.json()) as Reply;
  };
}
export type Api = Awaited<ReturnType<typeof signedIn>>;

export async function storedAnswers(api: Api) {
  const paths = ['G1', 'G2'].flatMap((id) => MACHINE_PATHS.map((path) => `/machines/${id}${path}`));
  const answers: Record<string, unknown> = {};
  for (const path of [...PLANT_PATHS, ...paths]) answers[path] = await api(path);
  const { timezone, shifts } = await api<{ timezone: string; shifts: unknown }>('/plant');
  return { ...answers, '/plant': { timezone, shifts } };
}

/** What a twin has learned. A later release may predict a little differently. */
export async function learnedBy(api: Api, id: string) {
  const { name, ts, parts, setup, characteristics } = await api<Machine>(`/machines/${id}`);
  const { gauged, predicted } = characteristics.height_dev_um!;
  const gaugedOf = Object.fromEntries(
    Object.entries(characteristics).map(([characteristic, view]) => [characteristic, view.gauged]),
  );
  return { facts: { name, ts, parts, setup, gauged, gaugedOf }, heightUm: predicted.value };
}

export async function routesOf(api: Api) {
  const { paths } = await api<{ paths: Record<string, object> }>('/openapi.json');
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method} ${path}`),
  );
}
