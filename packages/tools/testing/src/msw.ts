/** msw is an optional peer, loaded only by the mocks that need it. */
export async function loadMsw<Module>(load: () => Promise<Module>): Promise<Module> {
  try {
    return await load();
  } catch (cause) {
    throw new Error(
      'The vendor mocks of causeline/testing need msw. Run: npm install --save-dev msw@2',
      { cause },
    );
  }
}
