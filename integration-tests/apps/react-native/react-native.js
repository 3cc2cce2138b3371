// Stands in for the parts of `react-native` that React Native Firebase imports.
// `nativeModules` is given by whoever evaluates the bundle.

export const Platform = { OS: 'android' };
export const TurboModuleRegistry = { get: (name) => nativeModules[name] };
export class NativeEventEmitter {}
export const DeviceEventEmitter = {};
export default NativeEventEmitter;
