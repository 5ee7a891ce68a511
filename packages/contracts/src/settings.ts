import { z } from 'zod';
import { accessSettingsSchema, httpsSettingsSchema } from './access';
import { instanceSettingsSchema } from './instances';
import { machineSettingsSchema } from './machine-settings';
import { nameSchema } from './setup';
import { sourceSettingsSchema, sparkplugSettingsSchema } from './source-settings';
import { timezoneSchema } from './timezone';

const portSchema = z.int().min(0).max(65_535);

const mqttSchema = z.strictObject({
  url: z
    .url({ protocol: /^(mqtts?|wss?)$/, error: 'must be a URL such as mqtt://broker:1883' })
    .optional()
    .describe("The plant's broker. Unset, the embedded broker runs"),
  port: portSchema.default(1883).describe('Port of the embedded broker'),
  prefix: z
    .string()
    .regex(/^[^+#/$][^+#]*(?<!\/)$/, 'must be a topic without wildcards or outer slashes')
    .default('grindtwin')
    .describe('What every topic starts with'),
  version: z
    .literal(['auto', 5, '3.1.1'], 'must be auto, 5 or 3.1.1')
    .default('auto')
    .describe('5 or 3.1.1. `auto` tries them in that order'),
  keepalive_s: z
    .int()
    .min(1)
    .max(65_535)
    .default(30)
    .describe('A connection that is silent for half as long again counts as lost'),
  username: z.string().min(1).optional().describe('The login at the broker'),
  password_file: z.string().optional().describe('A file that holds its password'),
  ca_file: z.string().optional().describe("The CA of the broker's certificate, if private (PEM)"),
  cert_file: z.string().optional().describe('Our certificate, if the broker asks for one (PEM)'),
  key_file: z.string().optional().describe("That certificate's key (PEM, not encrypted)"),
});

const influxSchema = z.strictObject({
  url: z
    .url({ protocol: /^https?$/, error: 'must be a URL such as http://influx:8086' })
    .optional()
    .describe('InfluxDB. Unset, history is kept in SQLite alone'),
  bucket: nameSchema.default('grindtwin').describe('The bucket, or on 1.x the database'),
  org: nameSchema.optional().describe('The organisation, on 2.x'),
  token_file: z.string().optional().describe('A file that holds the token'),
  ca_file: z.string().optional().describe("The CA of InfluxDB's certificate, if private (PEM)"),
});

/** The settings file. */
export const settingsSchema = z.strictObject({
  host: z.string().min(1).default('127.0.0.1').describe('The address to listen on'),
  port: portSchema.default(8080).describe('Port of the dashboard and API'),
  data: z.string().min(1).optional().describe('The data folder'),
  timezone: timezoneSchema.optional().describe("The plant's zone. Unset, this computer's"),
  max_skew_s: z
    .number()
    .positive()
    .default(300)
    .describe('How far ahead of our clock a message may be'),
  retention: z
    .strictObject({
      raw_days: z
        .int()
        .min(1)
        .optional()
        .describe('Days for which raw telemetry is kept. Unset, for good'),
    })
    .prefault({}),
  access: accessSettingsSchema.prefault({}),
  https: httpsSettingsSchema.prefault({}),
  mqtt: mqttSchema.prefault({}),
  influx: influxSchema.prefault({}),
  instance: instanceSettingsSchema.prefault({}),
  sparkplug: sparkplugSettingsSchema.prefault({}),
  sources: z
    .array(sourceSettingsSchema)
    .default([])
    .describe("The plant's own topics and Sparkplug nodes, and what their values mean"),
  defaults: machineSettingsSchema.prefault({}).describe('Settings of every machine'),
  machines: z
    .record(nameSchema, machineSettingsSchema)
    .default({})
    .describe('What differs from `defaults`, by machine id'),
});

export type SettingsFile = z.infer<typeof settingsSchema>;
