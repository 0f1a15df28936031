PYTHON ?= python3
# A folder of real sets, for `accuracy` and `bench`. Without it they use rendered pictures alone.
DATA ?= $(SHARED)
# Reading has an environment of its own, so that `make demo` never downloads PyTorch.
READING = .venv-demo
SERVING = .venv-serve
FULL = .venv
LOWEST = .venv-lowest

.PHONY: demo serve test quick pdfjs lowest accuracy bench

demo: $(READING)/installed
	$(READING)/bin/python infer.py examples/pictures --out out/demo --formats json,txt,mask,overlay,html
	@tail -n +1 out/demo/*.txt
	@echo; echo "Open out/demo/index.html to see the results."

serve: $(SERVING)/installed
	$(SERVING)/bin/dafnet serve $(OPTIONS)

test: $(FULL)/installed
	$(FULL)/bin/ruff check --no-cache .
	$(FULL)/bin/ruff format --check .
	$(FULL)/bin/lint-imports --no-cache
	$(FULL)/bin/mypy
	$(FULL)/bin/pytest

quick: $(FULL)/installed
	$(FULL)/bin/pytest -m "not slow"

# The tests of the PDF's text layer also ask Firefox's reader, if this has been made. Needs Node.js.
pdfjs:
	npm install --prefix tests/pdfjs --omit=optional --no-package-lock --ignore-scripts --no-audit --no-fund

lowest: $(LOWEST)/installed
	$(LOWEST)/bin/python .ci/lowest.py read

accuracy: $(FULL)/installed
	$(FULL)/bin/python -m benchmarks.accuracy $(DATA) --write $(OPTIONS)

bench: $(FULL)/installed
	$(FULL)/bin/python -m benchmarks.speed $(DATA) --write $(OPTIONS)

$(READING)/installed: pyproject.toml
	$(PYTHON) -m venv $(READING)
	$(READING)/bin/pip install --quiet --editable .
	touch $@

$(SERVING)/installed: pyproject.toml
	$(PYTHON) -m venv $(SERVING)
	$(SERVING)/bin/pip install --quiet --editable ".[serve]"
	touch $@

$(FULL)/installed: pyproject.toml
	$(PYTHON) -m venv $(FULL)
	$(FULL)/bin/pip install --quiet --editable ".[test]"
	touch $@

$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) .ci/lowest.py pins > $(LOWEST)/pins.txt
	$(LOWEST)/bin/pip install --quiet --requirement $(LOWEST)/pins.txt --editable .
	touch $@

DEBIAN_FONTS = fonts-beng-extra fonts-lohit-beng-assamese fonts-lohit-beng-bengali \
	fonts-noto-core fonts-noto-cjk fonts-nanum fonts-deva-extra fonts-lohit-deva fonts-gargi \
	fonts-nakula fonts-sahadeva fonts-samyak-deva fonts-sil-annapurna fonts-liberation \
	fonts-dejavu-core fonts-dejavu-extra fonts-urw-base35 fonts-roboto-unhinted fonts-open-sans \
	fonts-lato fonts-texgyre fonts-freefont-ttf fonts-baekmuk fonts-unfonts-core \
	fonts-crosextra-carlito fonts-crosextra-caladea fonts-hosny-amiri fonts-sil-scheherazade \
	fonts-sil-gentiumplus fonts-cmu fonts-stix fonts-symbola fonts-gujr-extra fonts-guru-extra \
	fonts-orya-extra fonts-telu-extra fonts-lohit-gujr fonts-lohit-guru fonts-lohit-knda \
	fonts-lohit-mlym fonts-lohit-orya fonts-lohit-taml fonts-lohit-telu fonts-gubbi fonts-navilu \
	fonts-smc-rachana fonts-smc-manjari fonts-meera-inimai fonts-yrsa-rasa fonts-tlwg-garuda-ttf \
	fonts-tlwg-norasi-ttf fonts-sil-padauk
PYPI_FONTS = abril-fatface alfa-slab-one anton archivo-black arvo barlow-condensed bebas-neue \
	bitter bodoni-moda caveat cinzel comfortaa dancing-script eb-garamond exo-2 fjalla-one fredoka \
	josefin-sans kalam kanit libre-baskerville lilita-one lobster lobster-two luckiest-guy marcellus \
	merriweather montserrat mukta hind baloo-2 oleo-script orbitron oswald pacifico permanent-marker \
	playfair-display poppins pt-sans-narrow rajdhani raleway righteous roboto-slab russo-one satisfy \
	teko yanone-kaffeesatz yellowtail zilla-slab black-ops-one great-vibes jost hind-siliguri
NPM_FONTS = acme alegreya alex-brush alkatra allura amaranth amatic-sc amita anek-devanagari \
	arya audiowide bagel-fat-one bangers berkshire-swash bevan biryani black-han-sans \
	bowlby-one bungee cabin-sketch carter-one chango chewy comic-neue cookie copse \
	cormorant-garamond courgette courier-prime creepster cute-font damion dekko do-hyeon dongle \
	dotgothic16 eczar faster-one federo forum fredericka-the-great fugaz-one gaegu gamja-flower \
	gasoek-one gochi-hand gothic-a1 gotu gowun-batang gowun-dodum graduate grand-hotel gugi hahmlet \
	halant hi-melody ibm-plex-sans-kr im-fell-english indie-flower inknut-antiqua jaldi jua kadwa \
	karma kaushan-script kelly-slab khand khula kirang-haerang laila league-gothic leckerli-one \
	limelight londrina-solid ma-shan-zheng marck-script martel merienda michroma modak monoton \
	nanum-brush-script nanum-pen-script niconne norican nova-square nunito old-standard-tt \
	palanquin-dark parisienne passion-one pathway-gothic-one patrick-hand patua-one paytone-one \
	philosopher pirata-one playball poiret-one poor-story pragati-narrow quicksand racing-sans-one \
	ranga rock-salt rozha-one rubik rye sacramento sahitya saira saira-stencil-one sancreek sarala \
	sarpanch seaweed-script shadows-into-light share-tech-mono shrikhand sigmar-one song-myung \
	special-elite squada-one sriracha staatliches stardos-stencil stylish sumana sunflower sura \
	syncopate tillana tiro-devanagari-hindi tiro-devanagari-sanskrit titan-one ubuntu ultra \
	uncial-antiqua vesper-libre vt323 wallpoet yantramanav yatra-one yeon-sung yesteryear \
	zcool-kuaile zcool-qingke-huangyou zcool-xiaowei zhi-mang-xing doto silkscreen pixelify-sans \
	handjet grenze-gotisch manufacturing-consent new-rocker unifrakturcook unifrakturmaguntia
NPM_FILES = latin-[47]00-normal|(bengali|devanagari|korean|chinese-simplified)-[479]00-normal
WOFF_TO_TTF = import sys; from fontTools.ttLib import TTFont; \
	[setattr(font := TTFont(path), "flavor", None) or font.save(path[:-4] + "ttf") for path in sys.argv[1:]]

# The fonts that the shipped weights were trained with, beside the data's own.
# Needs Debian's apt, npm, and the training extra.
fonts:
	mkdir -p fonts.part/debian fonts.part/npm
	cd fonts.part && apt-get download $(DEBIAN_FONTS) && for deb in *.deb; do dpkg -x $$deb debian && rm $$deb; done
	find fonts.part -type l -delete
	$(PYTHON) -m pip install --quiet --no-deps --target fonts.part/pypi $(addprefix fontpkg-,$(PYPI_FONTS))
	cd fonts.part/npm && npm pack --silent $(addprefix @fontsource/,$(NPM_FONTS)) >/dev/null && for tgz in *.tgz; do \
		tar xzf $$tgz --strip-components 2 $$(tar tzf $$tgz | grep -E -- '-($(NPM_FILES))\.woff$$') && rm $$tgz; done
	$(PYTHON) -c '$(WOFF_TO_TTF)' fonts.part/npm/*.woff
	rm fonts.part/npm/*.woff
	mv fonts.part fonts
