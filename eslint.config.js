import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { oneWayImports } from './scripts/one-way-imports.js';

/** AssemblyScript puts decorators on functions, which TypeScript's parser refuses. They are blanked for linting. */
const assemblyScript = {
  meta: { name: 'assemblyscript' },
  preprocess: (text) => [text.replace(/@(inline|unmanaged|external\([^)]*\))/g, (match) => ' '.repeat(match.length))],
  postprocess: (messages) => messages.flat(),
};

/** The folders of src, from the lowest. Each may import only those before it. */
const LAYERS = [
  ...['core', 'kernels', 'costs', 'clustering', 'distances', 'routing', 'aggregation'],
  ...['reduction', 'simulation', 'streams', 'trees', 'lattices', 'samplers'],
  ...['io', 'plot', 'pool', 'smps', 'msp', 'program'],
  ...['workflow', 'frontend', 'workbench', 'cli'],
];

/** A relative path leaves its folder by `../`, so that is how an import from a higher one begins. */
const layering = LAYERS.slice(0, -1).map((folder, index) => {
  const regex = `^(\\.\\./)+(${LAYERS.slice(index + 1).join('|')})/`;
  const message = `${folder} may import only from the folders below it. Move what both need down.`;
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
  };
});

const SOURCE_FOLDERS = ['src', 'assembly'].map((name) => fileURLToPath(new URL(name, import.meta.url)));

/** Ways to put several steps into one statement. */
const COMPRESSED_SYNTAX = [
  {
    selector:
      ':not(ExpressionStatement, ForStatement, ForStatement > SequenceExpression, ArrowFunctionExpression) > AssignmentExpression',
    message: 'Assign in a statement of its own.',
  },
  { selector: ':not(ForStatement) > SequenceExpression', message: 'Write one statement for each step.' },
  {
    selector: 'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]',
    message: 'Declare each variable on its own.',
  },
  {
    selector: ':not(ForStatement) > VariableDeclaration[declarations.length>1]',
    message: 'Declare each variable on its own.',
  },
];

export default tseslint.config(
  { ignores: ['build/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      curly: ['error', 'multi-line'],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts', 'assembly/**/*.ts'],
    plugins: { local: { rules: { 'one-way-imports': oneWayImports(...SOURCE_FOLDERS) } } },
    rules: {
      'local/one-way-imports': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-nested-ternary': 'error',
      'no-restricted-syntax': ['error', ...COMPRESSED_SYNTAX],
    },
  },
  layering,
  { files: ['assembly/**/*.ts'], processor: assemblyScript, rules: { eqeqeq: 'off' } },
);
