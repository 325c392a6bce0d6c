# Published files, by their names under EPISWEEP_DATA, with their SHA-256. docs/data.md credits them.
# `address` is a folder at a fixed commit to download from. `page` is where a user gets the file by hand.
#
# jhu_india_early.csv, beside this file, holds India's rows of the COVID-19 Data Repository by the Center for
# Systems Science and Engineering (CSSE) at Johns Hopkins University, licensed CC BY 4.0, to 2020-07-27.
- address: https://raw.githubusercontent.com/incovid19/data/b904728312c5a1f9cfda1f679c3dd7eb653f4d05/csv/latest/
  files:
    covid19india/case_time_series.csv: 54386e751576583f5706d6cfd96b20fa73f56d867b8af5d9874fbc3a544a4344
    covid19india/states.csv: 9304c046a977bd3248edaab461592bd8861c4efc0a9bcd2f5e01cd41d81d941b
    covid19india/districts.csv: null  # no checksum is known
- address: https://raw.githubusercontent.com/harsshjain/data/582b3db37fd6fb50db7510bf734c2265fc662134/csv/latest/
  files:
    covid19india/states_meta.csv: 1257ad1e068f1f792e5e8b0ad235c88f749d05aaeb7170c8e70b9c9bce1eebfa
    covid19india/districts_meta.csv: c0926bc5a16dfe38f6b888ba2ef737d0e1d61a7cac2fd4af1730dcdb4095d901
- address: https://raw.githubusercontent.com/mihirs16/Census-of-India-2011-Dataset/8fd737f29d9ee4c795593bf8952c96c2d163597b/censusindia.gov.in/
  files:
    census2011/census_age.csv: fb4ac8183827bf6cd298678eebedff87ec434bb09ba86fff08904793c4a4db53
- address: https://raw.githubusercontent.com/rajeshrinet/pyross/ef36559db3c32ad03215cad0460c1c3e0230f5d2/examples/data/contact_matrices_152_countries/
  files:
    prem2017/MUestimates_home_1.xlsx: 29759803b2f3749a225f96afcff2dca29fcacb5ef5b04290ad6c45550018eea3
    prem2017/MUestimates_home_2.xlsx: 5a48b524e5ffe3113744cab76fb7c2692a29d69c361637c3bc3f8f3b315e180d
    prem2017/MUestimates_other_locations_1.xlsx: 77141890f110b43ba0762c67e75e30649f106b78cf4bf92d7041b20cc94565c6
    prem2017/MUestimates_other_locations_2.xlsx: 5aeb14a2a5f1c3173919623b141bcdbf3c10af2f2dc9c459f1bf20303e11cff4
    prem2017/MUestimates_school_1.xlsx: 6a0e5f75f0057f4b6f2a8abc8413e4bc78f0ed81a677b7b5f93a5d2859ff2ad1
    prem2017/MUestimates_school_2.xlsx: b26b261167da1f5d8caacbac146ede14bfbac86a459987625ab908d1418341c9
    prem2017/MUestimates_work_1.xlsx: 1c9c23c198bb995e7d561cb72ab5cb0be13b623ec8313647459c7b8ebb308e53
    prem2017/MUestimates_work_2.xlsx: 33a1461d4956dd4957217f3f7e7b01033904905acc5751871e99a82c559e3609
- page: https://github.com/CSSEGISandData/COVID-19/tree/master/csse_covid_19_data/csse_covid_19_time_series
  files:
    jhu/time_series_covid19_confirmed_global.csv: null
    jhu/time_series_covid19_deaths_global.csv: null
    jhu/time_series_covid19_recovered_global.csv: null
- page: https://github.com/owid/covid-19-data/tree/master/public/data
  files:
    owid/owid-covid-data.csv: null
- page: https://data.who.int/dashboards/covid19/data
  files:
    who/WHO-COVID-19-global-data.csv: null
