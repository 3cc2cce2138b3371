// Every integration that the SDKs export, without `Integration` at the end of its name.

const words = (text) => Object.fromEntries(text.split(/\s+/).map((name) => [name, '']));

const BOTH = {
  ...words(`captureConsole console consoleLogging contextLines dedupe eventFilters
    experimentalReportSdkConfig extraErrorData featureFlags functionToString moduleMetadata
    spanStreaming`),
  linkedErrors: '{ limit: 2 }',
  rewriteFrames: "{ prefix: 'app:///' }",
  zodErrors: '{ saveZodIssuesAsAttachment: true }',
  growthbook: '{ growthbookClass: class { isOn() {} } }',
};

/** Those that are run, and their arguments. */
export const INTEGRATIONS = {
  node: {
    ...BOTH,
    ...words(`amqplib anthropicAI aws awsLambdaWeb childProcess clickhouse cronJob dataloader eve
      express fastify firebase fs genericPool googleGenAI graphql groq hapi hono http httpServer
      httpServerSpans kafka knex koa langChain langGraph localVariables lruMemoizer mastra mcpServer
      mistralAI modules mongo mongoose mysql mysql2 nativeNodeFetch neon nitro nodeContext nodeCron
      nodeRuntimeMetrics nodeSchedule onUncaughtException onUnhandledRejection openAI openTelemetry orpc
      piAi piDurable pino postgres postgresJs prisma processSession redis requestData serveTunnel
      tanstackAI tedious togetherAI typesafe vercelAI workerThreads`),
    systemError: '{ includePaths: true }',
  },
  page: {
    ...BOTH,
    ...words(`bfcacheMetrics breadcrumbs browserApiErrors browserProfiling browserSession
      cultureContext elementTiming feedback feedbackSync
      fetchStreamPerformance fetchTracing globalHandlers httpClient httpContext interactions launchDarkly
      linkedTraces longTasks openFeature replay replayCanvas reportingObserver resources userTiming
      viewHierarchy webVitals xhrTracing`),
    // The span of the page's load would end in the middle of some step, by the clock.
    browserTracing: '{ idleTimeout: 60_000 }',
    browserTracingCore: '{ idleTimeout: 60_000 }',
    graphqlClient: "{ endpoints: ['/graphql'] }",
    statsig: '{ featureFlagClient: { on() {} } }',
    thirdPartyErrorFilter:
      "{ filterKeys: ['shop'], behaviour: 'apply-tag-if-contains-third-party-frames' }",
    unleash: '{ featureFlagClientClass: class { isEnabled() {} } }',
    webWorker: '{ worker: [] }',
  },
};

const NO_INTEGRATION = 'It adds or loads an integration, and is none.';
const FOR_PAGES = 'In Node it only says that it is for pages.';
const NEEDS_CLIENT = "It needs Supabase's client, whose errors it gives to `captureException`.";
const SPOTLIGHT = 'It posts to a fixed port. `set-up.test.js` runs it with an address of its own.';

/** Those that are not run, and why. */
export const NOT_RUN = {
  node: {
    add: NO_INTEGRATION,
    anr: 'It sends from a thread of its own, through no hook or transport of the client.',
    launchDarkly: FOR_PAGES,
    openFeature: FOR_PAGES,
    spotlight: SPOTLIGHT,
    statsig: FOR_PAGES,
    supabase: NEEDS_CLIENT,
    unleash: FOR_PAGES,
  },
  page: {
    add: NO_INTEGRATION,
    feedbackAsync: "It loads code from Sentry's CDN. `feedbackSync` is the same without that.",
    lazyLoad: NO_INTEGRATION,
    spotlightBrowser: SPOTLIGHT,
    supabase: NEEDS_CLIENT,
  },
};
