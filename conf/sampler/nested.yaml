# yaml-language-server: $schema=../sampler.schema.json
# Nested sampling by dynesty, as a slower, independent check. It needs the `nested` extra.
name: nested
