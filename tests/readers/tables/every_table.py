"""An invented stock that holds every table, as clean CSV."""

from engine.loading.read import read_files
from engine.readers.files import File
from engine.readers.reading import ReadOptions

TABLES = {
    "at_age": """\
age,weight,maturity,natural_mortality,numbers,numbers_cv,cv_weight,cv_maturity,cv_natural_mortality
1,0.5,0,0.3,1000,0.4,0.1,0,0.2
2,1.5,0.6,0.2,600,0.3,0.1,0.1,0.2
3,3,1,0.2,400,0.2,0.1,0,0.2
""",
    "by_year": """\
year,age,weight,f,numbers,landed_fraction,landings_weight,discard_weight
2023,1,0.4,0.1,900,0.2,0.6,0.3
2023,2,1.4,0.2,650,0.9,1.6,0.9
2023,3,2.9,0.2,380,1,3.1,2
2024,1,0.5,,,,,
2024,2,1.5,,,,,
2024,3,3,,,,,
""",
    "history": """\
year,catch,recruits,ssb,mean_length,index_spring,cv_spring
2022,310,1100,1600,44.5,2.5,0.2
2023,330,900,1650,45,2.75,0.25
2024,350,1000,1740,,3,0.2
""",
    "official": """\
year,fleet,ofl,abc,ssb,catch,landings,recruits,reported_f
2025,,420,380,1800,380,340,1000,0.2
2025,Bottom trawl,,,,280,,,
2026,,430,390,1850,,,,
""",
    "forecast": """\
year,catch,landings,f,f_buffer,catch_buffer,recruits,recruitment_multiplier
2025,360,,,,,1050,
2026,,,0.2,0.75,0.9,,0.8
""",
    "catch_at_age": "year,1,2,3\n2023,70,105,60\n2024,75,100,65\n",
    "catch_correlation": "age,1,2,3\n1,1,-0.2,0\n2,-0.2,1,0.1\n3,0,0.1,1\n",
    "selectivity": """\
year,fleet,age,selectivity,landed_fraction,cv_selectivity,cv_discard_fraction
,Bottom trawl,1,0.4,0.2,0.1,0.3
,Bottom trawl,2,1,0.9,0.1,0.3
,Bottom trawl,3,1,1,0,0
,Long line,1,0.1,,,
,Long line,2,0.5,,,
,Long line,3,1,,,
2026,Bottom trawl,1,0.2,,,
2026,Bottom trawl,2,0.8,,,
2026,Bottom trawl,3,1,,,
""",
    "fleets": """\
year,fleet,f,catch,landings,f_share,fixed_f
,Bottom trawl,0.15,,,,
,Long line,0.05,,,,
2025,Long line,,80,,,
2026,Bottom trawl,,,,0.7,
""",
    "draws": "draw,age,numbers\n1,1,900\n1,2,650\n1,3,380\n2,1,1100\n2,2,550\n2,3,420\n",
    "recruitment": """\
component,year,kind,probability,ssb_break,alpha,beta,sigma
1,,empirical,0.6,1200,,,
2,,ricker,0.4,,0.5,-1,0.4
2,2026,,0.4,,,,
""",
    "recruit_pool": "component,stage,item,value\n1,1,1,700\n1,1,2,900\n1,2,1,1200\n",
    "environment": """\
year,Bottom temperature (C),nao,Area,M
2022,7.25,-1,1200,0.5
2023,7.5,-9,1250,
2024,8,0.5,1300,-99
""",
}


def read(files, **options):
    encoded = {n: data if isinstance(data, bytes) else data.encode() for n, data in files.items()}
    return read_files([File(*each) for each in encoded.items()], ReadOptions(**options))


def whole(**replaced):
    return read({f"{name}.csv": text for name, text in (TABLES | replaced).items()})
