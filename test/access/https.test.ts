import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { expect, test } from 'vitest';
import { makeCertificates } from '../gateways/secure-broker';
import { runCli, startService } from '../rig';

test('with a certificate it serves HTTPS, and names a key that does not belong to it', async () => {
  const file = makeCertificates();
  const withKey = (key: string) => {
    writeFileSync(file('plant.yaml'), `https: { cert_file: server.pem, key_file: ${key} }`);
    return ['--config', file('plant.yaml')];
  };
  const refused = await runCli([
    'serve',
    '--port',
    '0',
    '--mqtt-port',
    '0',
    ...withKey('client.key'),
  ]);
  expect(refused.stderr).toContain('Cannot use the HTTPS certificate');

  const { url } = await startService(withKey('server.key'));
  const status = await new Promise((resolve, reject) => {
    get(`${url}/api/v1/machines`, { ca: readFileSync(file('ca.pem')) }, (reply) =>
      resolve(reply.resume().statusCode),
    ).on('error', reject);
  });
  expect(status).toBe(200);
});
