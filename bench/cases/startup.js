import { inChild } from '../child.js';

const side = (name, figure) => () => inChild('startup.js', [name])[figure];

export default [
  {
    name: 'import and init, SDK loaded lazily',
    unit: 'ms',
    ours: side('causeline', 'startUp'),
    peer: side('sentry', 'startUp'),
    peerName: '@sentry/node',
    limit: 0.035,
  },
  {
    name: 'the first report, which then loads the SDK',
    unit: 'ms',
    ours: side('causeline', 'firstReport'),
    peer: side('sentry', 'firstReport'),
    peerName: 'an SDK that is already loaded',
  },
];
