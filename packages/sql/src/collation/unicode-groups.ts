// How the Unicode collations treat characters, as MariaDB's WEIGHT_STRING reports it. Indexes are built on these tables,
// so they must never change. PostgreSQL has 8 KB for an index's expression, so they cover only Latin, modern Greek,
// Cyrillic, Armenian, Arabic, kana and the full-width forms. Any other character is equal to itself alone.

export interface UnicodeWeights {
  /** Characters that compare as equal, besides those of `SHARED_GROUPS`. The others become the first. */
  readonly groups: string;
  /** Each is a character, and then the characters that it is equal to. */
  readonly expansions: string;
  /** The ranges of characters that do not count at all, such as combining accents. */
  readonly ignored: string;
}

/** The space, and the characters that are equal to it. */
export const SPACES = ' \u00a0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u3000';

/** The groups that all three versions have. */
export const SHARED_GROUPS = `
  !！ "＂ #＃ \u0024＄ %％ &＆ '＇ (（ )） *＊ +＋ ,， -－ .． /／ 0٠۰０ 1¹١۱１ 2²٢۲２ 3³٣۳３ 4٤۴４ 5٥۵５ 6٦۶６ 7٧۷７ 8٨۸８ 9٩۹９ :： ;;；
  <＜ =＝ >＞ ?？ @＠ AaªÀÁÂÃÄÅàáâãäåĀāĂăĄąǍǎǞǟǠǡǺǻȀȁȂȃȦȧḀḁẠạẢảẤấẦầẨẩẪẫẬậẮắẰằẲẳẴẵẶặÅＡａ BbḂḃḄḅḆḇＢｂ CcÇçĆćĈĉĊċČčḈḉＣｃ
  EeÈÉÊËèéêëĒēĔĕĖėĘęĚěȄȅȆȇȨȩḔḕḖḗḘḙḚḛḜḝẸẹẺẻẼẽẾếỀềỂểỄễỆệＥｅ FfḞḟＦｆ GgĜĝĞğĠġĢģǦǧǴǵḠḡＧｇ
  IiÌÍÎÏìíîïĨĩĪīĬĭĮįİǏǐȈȉȊȋḬḭḮḯỈỉỊịＩｉ JjĴĵǰＪｊ KkĶķǨǩḰḱḲḳḴḵKＫｋ MmḾḿṀṁṂṃＭｍ NnÑñŃńŅņŇňǸǹṄṅṆṇṈṉṊṋＮｎ PpṔṕṖṗＰｐ QqＱｑ
  RrŔŕŖŗŘřȐȑȒȓṘṙṚṛṜṝṞṟＲｒ SsŚśŜŝŞşŠšſȘșṠṡṢṣṤṥṦṧṨṩẛＳｓ TtŢţŤťȚțṪṫṬṭṮṯṰṱẗＴｔ
  UuÙÚÛÜùúûüŨũŪūŬŭŮůŰűŲųƯưǓǔǕǖǗǘǙǚǛǜȔȕȖȗṲṳṴṵṶṷṸṹṺṻỤụỦủỨứỪừỬửỮữỰựＵｕ VvṼṽṾṿＶｖ WwŴŵẀẁẂẃẄẅẆẇẈẉẘＷｗ XxẊẋẌẍＸｘ
  YyÝýÿŶŷŸȲȳẎẏẙỲỳỴỵỶỷỸỹＹｙ ZzŹźŻżŽžẐẑẒẓẔẕℨＺｚ [［ \u005c＼ ]］ ^＾ _＿ \u0060｀ {｛ |｜ }｝ ~～ ¨΅ ´΄ Μµμ ·· ÆæǢǣǼǽ Þþ Ĳĳ
  Ŋŋ Œœ Ŧŧ Ɓɓ Ƃƃ Ƅƅ Ɔɔ Ƈƈ Ɖɖ Ɗɗ Ƌƌ Ǝǝ Əə Ƒƒ Ƕƕ Ƙƙ Ƞƞ Ƣƣ Ƥƥ Ƨƨ Ƭƭ Ƴƴ Ƶƶ ƷǮǯʒ Ƹƹ Ƽƽ Ƿƿ ǄǅǆǱǲǳ Ǉǈǉ Ǌǋǌ Ǥǥ Ȝȝ Ȣȣ Ȥȥ
  ΙͺΊΐΪίιϊ ΑΆάα ΕΈέε ΗΉήη ΟΌοό ΥΎΫΰυϋύ ΩΏωώΩ Ββ Γγ Δδ Ζζ Θθ Κκ Λλ Νν Ξξ Ππ Ρρ Σςσ Ττ Φφ Χχ Ψψ Ђђ Єє Ѕѕ Јј Љљ Њњ
  Ћћ Џџ Бб Вв Дд Йй Лл Мм Нн Пп Рр Сс Тт Фф Хх Цц Шш Щщ Ъъ Ьь Юю Яя Ѡѡ Ѣѣ Ѥѥ Ѧѧ Ѩѩ Ѫѫ Ѭѭ Ѯѯ Ѱѱ Ѳѳ Ѹѹ Ѻѻ Ѽѽ Ѿѿ
  Ҁҁ Ҋҋ Ҍҍ Ҏҏ Ғғ Ҕҕ Җҗ Ҙҙ Ққ Ҝҝ Ҟҟ Ҡҡ Ңң Ҥҥ Ҧҧ Ҩҩ Ҫҫ Ҭҭ Үү Ұұ Ҳҳ Ҵҵ Ҷҷ Ҹҹ Һһ Ҽҽ Ҿҿ Ӄӄ Ӆӆ Ӈӈ Ӊӊ Ӌӌ Ӎӎ Ӕӕ Ӡӡ Աա
  Բբ Գգ Դդ Եե Զզ Էէ Ըը Թթ Ժժ Իի Լլ Խխ Ծծ Կկ Հհ Ձձ Ղղ Ճճ Մմ Յյ Նն Շշ Ոո Չչ Պպ Ջջ Ռռ Սս Վվ Տտ Րր Ցց Ււ Փփ Քք Օօ
  Ֆֆ ءٴ وۥ يۦ ەۀ ہۂ ےۓ ‐‑ あぁァア いぃィイ うぅゔゥウヴ えぇェエ おぉォオ かがゕカガヵ きぎキギ くぐクグ けげゖケゲヶ こごコゴ さざサザ しじシジ すずスズ せぜセゼ そぞソゾ ただタダ
  ちぢチヂ つっづッツヅ てでテデ とどトド なナ にニ ぬヌ ねネ のノ はばぱハバパ ひびぴヒビピ ふぶぷフブプ へべぺヘベペ ほぼぽホボポ まマ みミ むム めメ もモ やゃャヤ ゆゅュユ よょョヨ らラ りリ
  るル れレ ろロ わゎヮワヷ ゐヰヸ ゑヱヹ をヲヺ んン ゝゞ ﬅﬆ
`;

/** Unicode 4.0, for `…_unicode_ci`. */
export const UNICODE_4: UnicodeWeights = {
  groups: `
    DdĎďḊḋḌḍḎḏḐḑḒḓＤｄ HhĤĥȞȟḢḣḤḥḦḧḨḩḪḫẖＨｈ LlĹĺĻļĽľḶḷḸḹḺḻḼḽＬｌ
    OoºÒÓÔÕÖòóôõöŌōŎŏŐőƠơǑǒǪǫǬǭȌȍȎȏȪȫȬȭȮȯȰȱṌṍṎṏṐṑṒṓỌọỎỏỐốỒồỔổỖỗỘộỚớỜờỞởỠỡỢợＯｏ Ðð ØøǾǿ Đđ Ħħ Ŀŀ Łł ЕЀЁеѐё Ѓѓ Іі Її
    Ќќ ИЍиѝӢӣ Ўў Аа ГгҐґ ЖжӁӂ Зз Кк Оо УуӮӯ Чч Ыы Ээ Ѵѵ Ѷѷ Ӑӑ Ӓӓ Ӗӗ Әә Ӛӛ Ӝӝ Ӟӟ Ӥӥ Ӧӧ Өө Ӫӫ Ӭӭ Ӱӱ Ӳӳ Ӵӵ Ӹӹ
  `,
  expansions: 'ßSS ĲIJ ŒOE ƍZW ƾTS ǄDZ ǇLJ ǊNJ …... ™TM ﬀFF ﬁFI ﬂFL ﬃFFI ﬄFFL ﬅST',
  ignored:
    '\u0080-\u0084\u0086-\u009f\u0300-\u0357\u035d-\u0362\u0483-\u0486\u0488-\u0489\u0591-\u05a1\u05a3-\u05b9' +
    '\u05bb-\u05bd\u05bf\u05c1-\u05c2\u05c4\u0600-\u0603\u0610-\u0615\u064b-\u0658\u0670\u06d6-\u06e4' +
    '\u06e7-\u06e8\u06ea-\u06ed\u0e47-\u0e4b\u0e4e\u200b-\u200f\u202a-\u202e\u2060-\u2063\u206a-\u206f' +
    '\u20d0-\u20ea\u3099-\u309a\ufe00-\ufe0f\ufeff',
};

/** Unicode 5.2, for `…_unicode_520_ci`. */
export const UNICODE_5: UnicodeWeights = {
  groups: `
    DdÐðĎďĐđḊḋḌḍḎḏḐḑḒḓＤｄ HhĤĥĦħȞȟḢḣḤḥḦḧḨḩḪḫẖＨｈ LlĹĺĻļĽľĿŀŁłḶḷḸḹḺḻḼḽＬｌ
    OoºÒÓÔÕÖØòóôõöøŌōŎŏŐőƠơǑǒǪǫǬǭǾǿȌȍȎȏȪȫȬȭȮȯȰȱṌṍṎṏṐṑṒṓỌọỎỏỐốỒồỔổỖỗỘộỚớỜờỞởỠỡỢợＯｏ ẞß Ƀƀ Ƚƚ Ȼȼ Ɂɂ Ɇɇ Ɉɉ Ɋɋ Ɍɍ Ɏɏ
    Ͱͱ Ͳͳ Ͷͷ ЕЀЁеѐё Ѓѓ Іі Її Ќќ ИЍиѝӢӣ Ўў Аа ГгҐґ ЖжӁӂ Зз Кк Оо УуӮӯ Чч Ыы Ээ Ѵѵ Ѷѷ Ӏӏ Ӑӑ Ӓӓ Ӗӗ Әә Ӛӛ Ӝӝ Ӟӟ Ӥӥ Ӧӧ
    Өө Ӫӫ Ӭӭ Ӱӱ Ӳӳ Ӵӵ Ӷӷ Ӹӹ Ӻӻ Ӽӽ Ӿӿ Ỻỻ Ỽỽ Ỿỿ
  `,
  expansions: 'ÆAE ẞSS ĲIJ ŒOE ƍZW ƾTS ǄDZ ǇLJ ǊNJ ȸDB ȹQP ỺLL …... ™TM ﬀFF ﬁFI ﬂFL ﬃFFI ﬄFFL ﬅST',
  ignored:
    '\u0080-\u0084\u0086-\u009f\u0300-\u0362\u0483-\u0489\u0591-\u05bd\u05bf\u05c1-\u05c2\u05c4-\u05c5\u05c7' +
    '\u0600-\u0603\u0610-\u061a\u064b-\u065e\u0670\u06d6-\u06e4\u06e7-\u06e8\u06ea-\u06ed\u0e47-\u0e4e' +
    '\u200b-\u200f\u202a-\u202e\u2060-\u2064\u206a-\u206f\u20d0-\u20f0\u3099-\u309a\ufe00-\ufe0f\ufeff',
};

/** Unicode 14, for `…_uca1400_ai_ci`. As in MariaDB 11.4, it also stands in for MySQL's `…_0900_ai_ci`. */
export const UNICODE_14: UnicodeWeights = {
  groups: `
    DdÐðĎďĐđḊḋḌḍḎḏḐḑḒḓＤｄ HhĤĥĦħȞȟḢḣḤḥḦḧḨḩḪḫẖＨｈ LlĹĺĻļĽľĿŀŁłḶḷḸḹḺḻḼḽＬｌ
    OoºÒÓÔÕÖØòóôõöøŌōŎŏŐőƠơǑǒǪǫǬǭǾǿȌȍȎȏȪȫȬȭȮȯȰȱṌṍṎṏṐṑṒṓỌọỎỏỐốỒồỔổỖỗỘộỚớỜờỞởỠỡỢợＯｏ ẞß Ƀƀ Ƚƚ Ȼȼ Ɂɂ Ɇɇ Ɉɉ Ɋɋ Ɍɍ Ɏɏ
    Ͱͱ Ͳͳ Ͷͷ ЕЀЁеѐёӖӗ ГЃгѓҐґ ІЇії КЌкќ ИЍиѝӢӣӤӥ УЎуўӮӯӰӱӲӳ АаӐӑӒӓ ЖжӁӂӜӝ ЗзӞӟ ОоӦӧ ЧчӴӵ ЫыӸӹ ЭэӬӭ ѴѵѶѷ Ӏӏ ӘәӚӛ
    ӨөӪӫ Ӷӷ Ӻӻ Ӽӽ Ӿӿ Ỻỻ Ỽỽ Ỿỿ
  `,
  expansions: 'ÆAE ẞSS ĲIJ ŒOE ƍZW ƾTS ǄDZ ǇLJ ǊNJ ȸDB ȹQP ỺLL …... ™TM ﬀFF ﬁFI ﬂFL ﬃFFI ﬄFFL ﬅST',
  ignored:
    '\u0080-\u0084\u0086-\u009f\u00ad\u0300-\u0362\u0483-\u0489\u0591-\u05bd\u05bf\u05c1-\u05c2\u05c4-\u05c5' +
    '\u05c7\u0600-\u0605\u0610-\u061a\u061c\u0640\u064b-\u065f\u0670\u06d6-\u06dd\u06df-\u06e4\u06e7-\u06e8' +
    '\u06ea-\u06ed\u0e47-\u0e4e\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u206f\u20d0-\u20f0\u3099-\u309a' +
    '\ufe00-\ufe0f\ufeff',
};
