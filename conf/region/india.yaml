# yaml-language-server: $schema=../region.schema.json
# India. With another name, such as region.name=Mysuru, any of its states or districts.
name: India
country: India
population: {India: 1332900000}  # National Commission on Population, projection for 2019
ages: {source: census2011}
contacts: {source: prem2017}
lockdowns:
  - {start: 2020-03-25, end: 2020-05-31}
