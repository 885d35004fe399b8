// Uses each library of the reference site, and the site's own code, in a page that has loaded its bundles.
export const CHECK = `(() => {
  const box = jQuery('<div class="btn btn-primary card-1-2 page-1"><p class="row-3"></p><select><option>a</select></div>').appendTo('body');
  box.find('select').select2();
  box.draggable();
  const computed = ko.computed(() => ko.observable(2)() * 2);
  return {
    jquery: box.find('.select2').length + Number(box.hasClass('ui-draggable')),
    lodash: _.template('<%= n %>')({ n: _.sum([1, 2]) }),
    moment: moment.utc(0).format('YYYY'),
    backbone: new Backbone.Model({ a: 1 }).get('a'),
    knockout: computed(),
    angular: angular.injector(['ng']).get('$parse')('1 + 2')(),
    leaflet: L.latLng(1, 2).lng,
    d3: d3.scaleLinear([0, 1], [0, 10])(0.5),
    bootstrap: typeof bootstrap.Modal.getOrCreateInstance,
    three: new THREE.Vector3(3, 4, 0).length(),
    own: [widget7([1, 20]), start() > 0],
    styles: [box.css('background-color'), box.css('padding-top'), box.find('p').css('color')],
  };
})()`;

export const EXPECTED = {
  jquery: 2,
  lodash: '3',
  moment: '1970',
  backbone: 1,
  knockout: 4,
  angular: 3,
  leaflet: 2,
  d3: 5,
  bootstrap: 'function',
  three: 5,
  own: [1185, true],
  styles: ['rgb(117, 50, 249)', '4px', 'rgb(255, 0, 0)'],
};
