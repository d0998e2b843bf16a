// The package's exports, as Node.js and the TypeScript compiler see them.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

const ts = createRequire(import.meta.url)('typescript');

/** Exported types that a caller writes. The rest are read. */
const WRITTEN_BY_CALLERS = /(Spec|Input|Options|Request)$/;

function describeTypes(root, file, typeRoot) {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: ['node'] };
  const program = ts.createProgram([file], { ...options, typeRoots: [typeRoot] });
  const checker = program.getTypeChecker();
  // Cheerio's types, which a plug-in is given, are its own promise, and have no end.
  const isBuiltIn = ({ declarations = [] } = {}) =>
    declarations.some((node) =>
      /\/node_modules\/(typescript|@types\/node|cheerio)\//.test(node.getSourceFile().fileName),
    );
  const isOptional = (symbol) => (symbol.flags & ts.SymbolFlags.Optional) !== 0;

  function describeCall(part, signature, isInput) {
    const parameters = signature.parameters.map((symbol, index) => ({ symbol, name: `argument ${index + 1}` }));
    const required = parameters.filter(({ symbol }) => !checker.isOptionalParameter(symbol.valueDeclaration));
    if (!isInput) part.needs(required.map(({ name }) => name));
    for (const { symbol, name } of parameters)
      describe(part.at(`(${name})`), checker.getTypeOfSymbol(symbol), !isInput);
    describe(part.at('(returns)'), signature.getReturnType(), isInput);
  }

  function describeObject(part, type, isInput) {
    const properties = type.getProperties().filter(({ name }) => !/^(#|__#|prototype$)/.test(name));
    const calls = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    for (const signature of calls) describeCall(part, signature, isInput);
    if (isInput && calls.length === 0) part.needs(properties.filter((key) => !isOptional(key)).map(({ name }) => name));
    for (const index of checker.getIndexInfosOfType(type)) describe(part.at('*'), index.type, isInput);
    for (const property of properties) {
      const child = part.at(property.name);
      if (!isInput && !isOptional(property)) child.is('always');
      if (!child.isRepeat) describe(child, checker.getTypeOfSymbol(property), isInput);
    }
  }

  function describe(part, type, isInput, outer = []) {
    if (outer.includes(type) || type.flags & ts.TypeFlags.Undefined) return;
    const within = (inner, member) => describe(inner, member, isInput, [...outer, type]);
    if (type.flags & ts.TypeFlags.Boolean) return void part.is('true', 'false');
    if (type.isUnion()) return type.types.forEach((member) => within(part, member));
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return void part.is(checker.typeToString(type));
    if (checker.isArrayLikeType(type)) return within(part.at('[]'), type.getNumberIndexType());
    if (!(type.symbol?.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class) && isBuiltIn(type.symbol))) {
      return describeObject(part, type, isInput);
    }
    const [content] = type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type) : [];
    const wrapper = part.at(`<${type.symbol.name}>`);
    if (content && /^(Promise|Async)/.test(type.symbol.name)) within(wrapper, content);
  }

  for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const isValue = (symbol.flags & ts.SymbolFlags.Value) !== 0;
    const type = isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
    describe(root.at(exported.name), type, WRITTEN_BY_CALLERS.test(exported.name));
  }
}

export async function describeExports(root, { manifest, fileAt }) {
  root.at('entries').is(...Object.keys(manifest.exports));
  const entry = manifest.exports['.'];
  const values = await import(pathToFileURL(fileAt(entry.default)));
  for (const [name, value] of Object.entries(values))
    root
      .at('values')
      .at(name)
      .is(typeof value);
  if (fileAt(manifest.types) === fileAt(entry.types)) root.is('typed for older resolvers');
  describeTypes(root.at('types'), fileAt(entry.types), fileAt('node_modules/@types'));
}
