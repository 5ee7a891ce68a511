import { appendFileSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { edgeNode } from '../gateways/edge-node';
import { manualExamples, ownGateway } from '../gateways/plant';
import { PASSWORD, startSecureBroker } from '../gateways/secure-broker';
import { launchBrowser, runCli, startService } from '../rig';
import { apiOf } from '../service/client';
import { visit } from './visit';

test("the manual's first steps put a gateway and a Sparkplug node on screen, over TLS", async () => {
  const { urls, folder, file } = await startSecureBroker();
  const options = { cwd: folder, env: { GRINDTWIN_MQTT_PASSWORD: PASSWORD } };
  const config = ['--config', 'grindtwin.yaml'];
  await runCli(['init'], options);
  const example = manualExamples()[0]!
    .replaceAll(/^ {3}/gm, '')
    .replace('mqtts://broker.example:8883', urls.tls);
  appendFileSync(file('grindtwin.yaml'), example);
  expect(await runCli(['check', ...config], options)).toMatchObject({ code: 0 });
  const service = await startService([...config, '--mqtt-url', urls.tls], options);
  await apiOf(service).ready();

  const login = { username: 'gateway', password: PASSWORD, ca: readFileSync(file('ca.pem')) };
  const send = await ownGateway(urls.tls, login);
  const node = await edgeNode(urls.tls, 'Hall2', login);
  const metrics = (part: number) => [
    { name: 'Spindle/Load', type: 'Int16' as const, value: 41 },
    { name: 'Gauge/Serial', type: 'String' as const, value: `S${part}` },
    { name: 'Gauge/Deviation', type: 'Float' as const, value: Math.sin(part) / 1000 },
  ];
  const start = Date.now() - 160_000;
  await node.birth([], start);
  await node.send('DBIRTH', 'G2', metrics(0), start);
  for (let part = 1; part <= 20; part++) {
    const ts = start + part * 8000;
    const time = new Date(ts).toLocaleString('sv', { timeZone: 'America/Chicago' });
    await send('plant/grinders/G1/status', {
      time,
      coolant: { temp: 70.7 },
      good: 412 + part,
      z_comp: part > 10 ? 0.0001 : 0.0002,
    });
    await node.send('DDATA', 'G2', metrics(part), ts);
  }

  const { page, faults } = await visit(await launchBrowser(), service.url);
  await expect.poll(() => page.getByTestId('machine-card').count()).toBe(2);
  const shown = () => page.locator('main').innerText();
  await page.goto(`${service.url}/machine/?id=G1`);
  await expect.poll(shown).toMatch(/21\.5\s°C/);
  await page.goto(`${service.url}/machine/?id=G2`);
  await expect.poll(shown).toMatch(/12\.3\skW/);
  await expect.poll(() => page.getByTestId('measured-dot').count()).toBeGreaterThan(0);
  expect(await shown()).not.toContain('No recent reading');

  await node.client.endAsync(true);
  await expect.poll(shown).toContain('No recent reading');
  expect(await apiOf(service).rejects()).toEqual([]);
  expect(faults).toEqual([]);
});
