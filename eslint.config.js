import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** AssemblyScript puts decorators on functions, which TypeScript's parser refuses. They are blanked for linting. */
const assemblyScript = {
  meta: { name: 'assemblyscript' },
  preprocess: (text) => [text.replace(/@(inline|unmanaged|external\([^)]*\))/g, (match) => ' '.repeat(match.length))],
  postprocess: (messages) => messages.flat(),
};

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
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['assembly/**/*.ts'], processor: assemblyScript, rules: { eqeqeq: 'off' } },
);
