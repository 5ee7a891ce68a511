import { execFileSync } from 'node:child_process';
import { pbkdf2Sync, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, startMosquitto, tempFolder, waitFor } from '../rig';
import { isListening } from '../rig/ports';

export const PASSWORD = 'süd p@ss:w/rd%';

/** A password file in Mosquitto's own format: PBKDF2 with SHA-512, in 101 rounds. */
export function writePasswords(path: string, users: string[]) {
  const salt = randomBytes(12);
  const hash = pbkdf2Sync(PASSWORD, salt, 101, 64, 'sha512').toString('base64');
  writeFileSync(
    path,
    users.map((user) => `${user}:$7$101$${salt.toString('base64')}$${hash}\n`).join(''),
  );
}

/** A private CA, and what it signs for a server on 127.0.0.1 and for a client. Needs openssl. */
export function makeCertificates(folder = tempFolder()) {
  const make = (name: string, more = '') => {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout ${name}.key`;
    const command = `req -x509 ${key} -out ${name}.pem -days 2 -subj /CN=${name} ${more}`;
    execFileSync('openssl', command.trim().split(' '), { cwd: folder, stdio: 'pipe' });
  };
  const signed = '-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE';
  make('ca');
  make('server', `${signed} -addext subjectAltName=IP:127.0.0.1`);
  make('client', signed);
  return (name: string) => join(folder, name);
}

/** Mosquitto that wants a login on every listener, and a client certificate on `mutual`. */
export async function startSecureBroker() {
  const folder = tempFolder();
  const file = makeCertificates(folder);
  writePasswords(file('passwords'), ['grindtwin', 'gateway']);
  const [tls, mutual, wss] = [await freePort(), await freePort(), await freePort()];
  const listener = (port: number) => [
    `listener ${port} 127.0.0.1`,
    `cafile ${file('ca.pem')}`,
    `certfile ${file('server.pem')}`,
    `keyfile ${file('server.key')}`,
  ];
  const server = await startMosquitto({
    allowAnonymous: false,
    config: [
      `password_file ${file('passwords')}`,
      ...listener(tls),
      ...[...listener(mutual), 'require_certificate true'],
      ...[...listener(wss), 'protocol websockets', 'socket_domain ipv4'],
    ],
  });
  await waitFor(() => isListening(wss));
  const urls = {
    plain: server.url,
    tls: `mqtts://127.0.0.1:${tls}`,
    mutual: `mqtts://127.0.0.1:${mutual}`,
    wss: `wss://127.0.0.1:${wss}`,
  };
  return { server, urls, folder, file };
}
