import type { NextConfig } from 'next';

const config: NextConfig = {
  output: 'export',
  trailingSlash: true,
  transpilePackages: ['@grindtwin/contracts', '@grindtwin/models', '@grindtwin/ui'],
  // Types are checked with the rest of the workspace, and not again on every start.
  typescript: { ignoreBuildErrors: true },
  // turbo caches the result, so writing this cache too would only slow the build.
  experimental: { turbopackFileSystemCacheForBuild: false },
};

export default config;
