# yaml-language-server: $schema=../sampler.schema.json
# Maximum likelihood from many starts. Quick, with approximate intervals and no evidence.
name: optimize
