const { join } = require('node:path');
const { getDefaultConfig, mergeConfig } = require('@react-native/metro-config');

const modules = join(__dirname, '../node_modules');
const sdks = join(__dirname, '../../../apps/react-native');

// React Native's own configuration. `react-native` itself needs a device, so it has a stand-in.
module.exports = mergeConfig(getDefaultConfig(__dirname), {
  cacheStores: [],
  maxWorkers: 1,
  reporter: { update() {} },
  watchFolders: [modules, sdks],
  serializer: { getModulesRunBeforeMainModule: () => [] },
  resolver: {
    useWatchman: false,
    nodeModulesPaths: [modules, join(sdks, 'node_modules')],
    resolveRequest: (context, name, platform) =>
      /^react-native(\/|$)/.test(name)
        ? { type: 'sourceFile', filePath: join(sdks, 'react-native.js') }
        : context.resolveRequest(context, name, platform),
  },
});
