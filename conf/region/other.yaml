# yaml-language-server: $schema=../region.schema.json
# Any other place, with no lockdowns. A country needs only its name: region=other region.name=Kenya.
name: ""
